import { AutowaitError } from '../text/errors.js';
import { expectationOf, isTypo } from './expectation.js';
import type { Looks, Step } from './step.js';
import { isTeardown } from './teardown.js';
import { findUnseenCall } from './unseen-calls.js';

/** Runs a step again that failed without having acted, each time that skipped work has changed the page. */
export class SecondLooks {
  /** A row of failing steps shares the time since the last action. */
  #actedAt: number | undefined;

  stepEnded({ app }: Step): void {
    if (app.looks?.hasActed) this.#actedAt = app.looks.now();
  }

  appActed({ now }: Pick<Looks, 'now'>): void {
    this.#actedAt = now();
  }

  /** `runAgain` runs the step's function, and finishes its helpers. */
  async take(step: Step, looks: Looks, runAgain: () => Promise<void>): Promise<void> {
    let firstRejected: Pick<Step, 'error' | 'rejection'> | undefined;
    const { timeout } = step.app.settings;
    this.#actedAt ??= looks.now();
    const deadline = this.#actedAt + timeout;
    // A hook that tidies up often finds nothing to act on.
    const wantsAnother = (): boolean =>
      step.error ? mayPassLater(step) : looks.hasMissed && !step.skip && !isTeardown(step.runnable);
    let isUndecided = false;
    while (wantsAnother() && (await looks.onlyRead())) {
      const call = findUnseenCall(String(step.runnable.fn), looks.hasReachedApp);
      const request = { timeout: deadline - looks.now(), startedByStep: !step.error, goesOn: isUndecided };
      if (call && step.error && (await looks.mayChange()))
        step.rejection = `The step got no second look, because its call of ${call}() may have acted. If it only reads, use wait.until(). If it acts, move it into a hook.`;
      if (call || !(await looks.look(request))) break;
      await step.app.settle();
      const failure = step.error;
      step.error = undefined;
      await runAgain();
      // What the first run left behind, such as a stub, can break the next before it gets to its assertion.
      if (step.error && isAssertion(failure) && !isAssertion(step.error) && !looks.hasActed) step.error = failure;
      isUndecided = false;
      if (!step.error && !step.skip && (failure || !looks.hasMissed)) {
        const verdict = await looks.verdict(failure ? expectationOf(failure) : { wants: 'presence' });
        if (!('rejection' in verdict)) step.secondLook = verdict;
        else if (failure) {
          step.error = failure;
          firstRejected ??= { error: failure, rejection: verdict.rejection };
          if (verdict.isFinal) break;
          isUndecided = true;
        }
      }
      if (step.error && looks.now() >= deadline) break;
    }
    // What a carousel shows after that says nothing.
    if (step.error && mayPassLater(step)) Object.assign(step, firstRejected);
  }
}

/** A time-out, an uncaught error or one of ours is no verdict on the page, and the function may still be running. */
function mayPassLater({ error, runnable }: Step): boolean {
  const { uncaught, code } = error as { uncaught?: boolean; code?: string };
  return (
    !(error instanceof AutowaitError) &&
    !runnable.timedOut &&
    !uncaught &&
    code !== 'ERR_MOCHA_TIMEOUT' &&
    !isTypo(error)
  );
}

function isAssertion(error: unknown): boolean {
  return error instanceof Object && ('expected' in error || 'matcherResult' in error);
}
