import nodeTimers from 'node:timers';

/** Node's own timers and clock, saved before a test can fake them. */
export const { setTimeout, clearTimeout, setImmediate } = nodeTimers;
export const real: () => number = performance.now.bind(performance);
const epoch = Date.now() - real();

export const timers = { real, setTimeout };

export function today(): number {
  return epoch + real();
}

export function sleep(milliseconds: number): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** The outcome of `work`, or that of `late` if the work takes too long. */
export async function within<T>(milliseconds: number, work: Promise<T>, late: () => T): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const expiry = new Promise((resolve) => {
    timer = setTimeout(resolve, milliseconds);
  }).then(late);
  try {
    return await Promise.race([work, expiry]);
  } finally {
    clearTimeout(timer);
  }
}
