import { runtime } from './page/runtime.js';

/** Wraps a hook or a test so that the next step sees the app mid-flight. */
export function withoutWaiting<Step extends (...args: never[]) => unknown>(step: Step): Step {
  if (typeof step !== 'function') {
    throw new TypeError('withoutWaiting() wraps the function of a hook or test: before(withoutWaiting(() => { … })).');
  }
  const wrapped = function (this: unknown, ...args: never[]): unknown {
    runtime.requireStep('withoutWaiting()');
    if (runtime.steps.current) runtime.steps.current.withoutWaiting = true;
    return step.apply(this, args);
  };
  // Mocha reads these: for `done`, for a hook's title, and for the code that a report shows.
  return Object.defineProperties(wrapped, {
    length: { value: step.length },
    name: { value: step.name },
    toString: { value: () => String(step) },
  }) as Step;
}
