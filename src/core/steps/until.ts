import { messageOf } from '../text/errors.js';
import { inspect } from '../text/inspect.js';
import { clip } from '../protocol/notes.js';
import type { Timers } from './step-timer.js';

const POLL = 15;

/** Tries `condition` until it holds. One that throws is tried again, and one that hangs is given up on. */
export async function poll<T>(
  condition: () => T | PromiseLike<T>,
  timeout: number,
  timers: Timers,
  what?: string,
): Promise<NonNullable<T>> {
  // Made now, for the caller's stack.
  const failure = new Error();
  const deadline = timers.real() + timeout;
  const pause = (): Promise<undefined> => new Promise((resolve) => timers.setTimeout(() => resolve(undefined), POLL));
  let last = 'It never answered.';
  let attempt: Promise<{ value?: T }> | undefined;
  do {
    attempt ??= (async (): Promise<T> => condition())().then(
      (value) => {
        last = `Its last value was ${inspect(value)}.`;
        return { value };
      },
      (error: unknown) => {
        last = `It last threw: ${messageOf(error)}`;
        return {};
      },
    );
    const tick = pause();
    const result = await Promise.race([attempt, tick]);
    if (result?.value) return result.value;
    if (result) attempt = undefined;
    await tick;
  } while (timers.real() < deadline);
  failure.message = `Gave up after ${timeout} ms of waiting ${what ?? `until ${clip(String(condition), 300)}\n${last}`}`;
  failure.stack = failure.stack?.replace(/^Error\n/, () => `Error: ${failure.message}\n`) ?? '';
  throw failure;
}
