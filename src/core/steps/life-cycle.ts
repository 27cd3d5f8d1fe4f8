import type { StepFacts } from '../protocol/index.js';
import { emptyNotes } from '../protocol/notes.js';
import { appError } from '../text/errors.js';
import { HelperQueue } from './helper-queue.js';
import { type Done, failLate, type Runnable } from './mocha.js';
import { isTeardown, precedesTeardown } from './teardown.js';
import { SecondLooks } from './second-look.js';
import { type Outcome, Step, type StepApp } from './step.js';

/** Long enough for Node or the browser to report a rejection that nobody handled. */
const UNHANDLED = 10;

/** The life of each step, for every kind of spec: wait, run, finish its helpers, perhaps look again, wait, gather facts. */
export class LifeCycle<App extends StepApp> {
  current: Step<App> | undefined;
  readonly secondLooks = new SecondLooks();
  queue = new HelperQueue();
  /** How the last step left the app. */
  left: 'settled' | 'failed' | 'mid-flight' = 'settled';
  /** The helpers that are under way, which a step need not have returned. Each tells whether it failed. */
  readonly #helpers = new Set<Promise<boolean>>();

  /** `body` is Mocha's own way to run the step's function. */
  run(runnable: Runnable, app: App, body: (done: Done) => void, done: (outcome: Outcome) => void): void {
    const step = new Step(runnable, app);
    this.current = step;
    const finish = (): void => {
      if (app.isUsed) return void this.#finish(step, body).then(done);
      if (this.current === step) this.current = undefined;
      if (step.error) void this.#cancelHelpers();
      done(outcomeOf(step, { waited: 0 }));
    };
    const begin = (): void => (step.error ? finish() : step.run(body, finish));
    if (app.isUsed) void this.#waitBefore(step).catch(step.fail).then(begin);
    else begin();
  }

  /** Runs `work` with the running step's time-out stopped. */
  offTheClock<T>(work: () => Promise<T>): Promise<T> {
    return this.current?.isRunning ? this.current.timer.pauseFor(work) : work();
  }

  /** Runs a helper off the clock. The step does not end before it has. */
  helper<T>(work: () => Promise<T>): Promise<T> {
    const result = this.offTheClock(work);
    const end = (failed: boolean) => (): boolean => {
      this.#helpers.delete(ended);
      return failed;
    };
    const ended: Promise<boolean> = result.then(end(false), end(true));
    this.#helpers.add(ended);
    // A promise of its own, so that a rejection which the step ignores is still unhandled.
    return result.then();
  }

  async #waitBefore(step: Step<App>): Promise<void> {
    const { runnable, app } = step;
    runnable.callback = step.failUncaught;
    const mayBeBusy = await app.prepare(step, this.left === 'failed');
    if (mayBeBusy && app.settings.wait && this.left !== 'mid-flight') await app.settle(isTeardown(runnable));
  }

  async #finish(step: Step<App>, body: (done: Done) => void): Promise<Outcome> {
    const { runnable, app } = step;
    await this.#finishHelpers(step);
    const runAgain = async (): Promise<void> => {
      await new Promise<void>((resolve) => step.run(body, resolve));
      await this.#finishHelpers(step);
    };
    // A step that is to see the app mid-flight has had its one chance.
    if (app.looks && step.hasRun && step.waits && this.left !== 'mid-flight')
      await this.secondLooks.take(step, app.looks, runAgain).catch((error: unknown) => {
        step.error = error;
      });
    // After a failure the page is left as it is, for the screenshot.
    if (!step.error && step.waits) await app.settle(precedesTeardown(runnable)).catch(step.fail);
    this.secondLooks.stepEnded(step);
    if (this.current === step) this.current = undefined;

    const facts = await app.gather(step);
    if (step.rejection) {
      facts.notes ??= emptyNotes();
      facts.notes.hints.unshift(step.rejection);
    }
    if (app.settings.failOnAppError) step.error ||= appError(facts.notes);
    this.left = step.error ? 'failed' : 'settled';
    if (step.withoutWaiting) this.left = 'mid-flight';
    await app.report?.(step, outcomeOf(step, facts));
    runnable.callback = failLate;
    return outcomeOf(step, facts);
  }

  async #finishHelpers(step: Step<App>): Promise<void> {
    const { timers } = step.app;
    step.runnable.callback = step.failUncaught;
    if (step.error) return this.#cancelHelpers();
    let hasFailed = false;
    while (this.#helpers.size > 0) hasFailed = (await Promise.all(this.#helpers)).includes(true) || hasFailed;
    if (hasFailed) await new Promise<void>((resolve) => timers.setTimeout(resolve, UNHANDLED));
  }

  /** What a failed step has left hanging must neither hold up the next, nor run in it. */
  #cancelHelpers(): Promise<void> {
    const { queue } = this;
    this.queue = new HelperQueue();
    this.#helpers.clear();
    return queue.cancel();
  }
}

function outcomeOf({ error, skip, withoutWaiting, secondLook }: Step, facts: StepFacts): Outcome {
  return { ...facts, withoutWaiting, secondLook, failed: Boolean(error), error: error || skip?.signal };
}
