import { AutowaitError } from '../text/errors.js';
import type { Looks, Step } from './step.js';

/** Runs a step again that failed without having acted, each time that skipped work has changed the page. */
export class SecondLooks {
  /** A row of failing steps shares the time since the last action. */
  #actedAt: number | undefined;
  /** The functions that have waited in vain for an element, as a hook that tidies up may each time. */
  readonly #waitedInVain = new WeakSet<object>();

  stepEnded({ app }: Step): void {
    if (app.looks?.hasActed) this.appActed(app.timers.real());
  }

  appActed(at: number): void {
    this.#actedAt = at;
  }

  /** `runAgain` runs the step's function, and finishes its helpers. */
  async take(step: Step, looks: Looks, runAgain: () => Promise<void>): Promise<void> {
    const { timers, settings } = step.app;
    const { fn = step.runnable } = step.runnable;
    this.#actedAt ??= timers.real();
    const deadline = this.#actedAt + settings.timeout;
    const wantsAnother = (): boolean =>
      step.error ? mayPassLater(step) : looks.hasMissed && !step.skip && !this.#waitedInVain.has(fn);
    let failure: unknown;
    let hasRunAgain = false;
    while (wantsAnother() && (await looks.onlyRead())) {
      const began = timers.real();
      if (!(await looks.look(deadline - began, !step.error))) {
        if (!step.error && timers.real() - began > settings.timeout / 10) this.#waitedInVain.add(fn);
        return;
      }
      await step.app.settle();
      failure = step.error;
      step.error = undefined;
      hasRunAgain = true;
      await runAgain();
      // What the first run left behind, such as a stub, can break the next before it gets to its assertion.
      if (step.error && isAssertion(failure) && !isAssertion(step.error) && !looks.hasActed) step.error = failure;
      if (step.error && timers.real() >= deadline) return;
    }
    if (!hasRunAgain || step.error || step.skip) return;
    const verdict = await looks.verdict();
    if (!('rejection' in verdict)) step.secondLook = verdict;
    else if (failure) Object.assign(step, { error: failure, rejection: verdict.rejection });
  }
}

/** A time-out, an uncaught error or one of ours is no verdict on the page, and the function may still be running. */
function mayPassLater({ error, runnable }: Step): boolean {
  const { uncaught, code } = error as { uncaught?: boolean; code?: string };
  return !(error instanceof AutowaitError) && !runnable.timedOut && !uncaught && code !== 'ERR_MOCHA_TIMEOUT';
}

function isAssertion(error: unknown): boolean {
  return error instanceof Object && ('expected' in error || 'matcherResult' in error);
}
