import type { Clock } from '../platform/clock.js';

/** How often to look at work whose end has no event. */
export const POLL = 25;

/** Resolves when the function that it adds to `waiting` is called, or after `milliseconds`. */
export function untilWoken(clock: Clock, waiting: Set<() => void>, milliseconds: number): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      waiting.delete(wake);
      clock.clearTimeout(timer);
      // The task that woke it has yet to start what follows from that.
      clock.task(resolve);
    };
    const timer = clock.setTimeout(wake, milliseconds);
    waiting.add(wake);
  });
}
