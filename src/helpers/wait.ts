import { poll } from '../core/steps/until.js';
import { inspect } from '../core/text/inspect.js';
import { runtime } from './page/runtime.js';

export interface Wait {
  /** Waits until `condition` gives a truthy value. A time-out shows the condition and its last value or error. */
  until<T>(condition: () => T | PromiseLike<T>): Promise<NonNullable<T>>;
  until(condition: () => unknown, done: (error?: unknown) => void): void;
}

export const wait = { until } as Wait;

function until(condition: () => unknown, done?: (error?: unknown) => void): Promise<unknown> | undefined {
  if (typeof condition !== 'function')
    throw new TypeError(`wait.until() got ${inspect(condition)}. Pass a function, which it can call again and again.`);
  const { steps, timers, refresh, resumed } = runtime;
  const { timeout } = runtime.settings('wait.until()');
  const { queue } = steps;
  const check = (): unknown => queue.isCancelled || (refresh ? refresh().then(condition) : condition());
  // A time-out shows the condition's code.
  check.toString = (): string => String(condition);
  const work = (): Promise<unknown> => queue.unlessCancelled(poll(check, timeout, timers).finally(resumed));
  const result = runtime.awaitsConditions ? steps.helper(work) : steps.offTheClock(work);
  if (!done) return result;
  // What `done` throws is the test's own error, and must surface as one.
  void result.then(() => done(), done);
  return undefined;
}
