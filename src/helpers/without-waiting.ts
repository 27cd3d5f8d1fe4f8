/** Wraps a hook or test so that it calls `mark` as it runs. */
export function marked<Step extends (...args: never[]) => unknown>(step: Step, mark: () => void): Step {
  if (typeof step !== 'function') {
    throw new TypeError('withoutWaiting() wraps the function of a hook or test: before(withoutWaiting(() => { … })).');
  }
  const wrapped = function (this: unknown, ...args: never[]): unknown {
    mark();
    return step.apply(this, args);
  };
  // Mocha reads these: for `done`, for a hook's title, and for the code that a report shows.
  return Object.defineProperties(wrapped, {
    length: { value: step.length },
    name: { value: step.name },
    toString: { value: () => String(step) },
  }) as Step;
}
