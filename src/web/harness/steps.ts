import type { StepFacts } from '../../core/protocol/index.js';
import { LifeCycle } from '../../core/steps/life-cycle.js';
import { describeUnmatched } from '../../core/explain/stubs.js';
import type { Done, Runnable } from '../../core/steps/mocha.js';
import type { Looks, Outcome, Step, StepApp } from '../../core/steps/step.js';
import { TestStarts } from '../../core/steps/fresh-app.js';
import { restartApp } from '../../helpers/session.js';
import { clock, config, engine, ledger } from './context.js';
import { announceTimeout, sendCoverage } from './channel.js';
import { looks } from './looks.js';
import { settler } from './settler.js';

/** The app as the steps of page specs and runner pages reach it: through the probe of their own window. */
class LocalStepApp implements StepApp {
  readonly timers = clock;
  readonly settings = {
    wait: engine.config.wait,
    failOnAppError: config.failOnAppError,
    timeout: engine.config.timeout,
  };
  readonly looks: Looks | undefined = engine.config.secondLook ? looks : undefined;
  readonly isUsed = true;

  prepare({ runnable }: Step): boolean | Promise<boolean> {
    announceTimeout(runnable.timeout());
    if (config.isolatesTests && testStarts.needsRestart(runnable) && engine.app) return restartApp().then(() => false);
    return !engine.idle;
  }

  begin(step: Step): () => void {
    // Mocha's own timer would count as the page's work.
    void step.timer;
    ledger.beginStep();
    looks.missed = [];
    engine.beginStep();
    return () => {
      if (steps.current !== step) return;
      ledger.endStep();
      engine.observer.end();
    };
  }

  settle(beforeTeardown = false): Promise<void> {
    return settler.settle({ beforeTeardown });
  }

  gather({ error }: Pick<Step, 'error'>): StepFacts {
    for (const selector of looks.missed.splice(0)) engine.journal.note('missed', selector);
    if (error) engine.sweep();
    const unmatched = error ? describeUnmatched(engine.setup.stubs, engine.network.matched) : undefined;
    if (unmatched) engine.journal.note('hints', unmatched);
    const fails = error || (config.failOnAppError && engine.journal.hasErrors);
    const skipped = fails ? engine.journal.skipped() : undefined;
    engine.history.snapshots?.take();
    const notes = engine.journal.take();
    sendCoverage();
    return {
      notes,
      pending: error ? engine.journal.pending() : undefined,
      skipped,
      scene: fails ? engine.history.describe() : undefined,
      waited: settler.takeWaited(),
    };
  }
}

export const testStarts = new TestStarts();
export const localStepApp = new LocalStepApp();
/** The steps of this window. The helpers are plain imports, so they find the running step here. */
export const steps = new LifeCycle<LocalStepApp>();

/** `body` is Mocha's own way to run the step's function. */
export function runInPage(runnable: Runnable, body: (done: Done) => void): Promise<Outcome> {
  const guarded = (done: Done): void => {
    try {
      body(done);
    } catch (error) {
      done(error);
    }
  };
  return new Promise((resolve) =>
    steps.run(runnable, localStepApp, guarded, (outcome) => {
      // A step may have no deadline, but the page must have one again.
      announceTimeout(runnable.timeout() || engine.config.timeout);
      resolve(outcome);
    }),
  );
}

/** Fails the running step for an error that nobody caught. Tells whether there is such a step. */
export function failStep(error: unknown): boolean {
  const { current } = steps;
  current?.runnable.callback(error);
  return current !== undefined;
}

/** Keeps Node's watch in line with a step that changes its own time-out. */
export function watchTimeouts(prototype: Runnable): void {
  const timeout = prototype.timeout as (this: Runnable, milliseconds?: number) => number;
  prototype.timeout = function (this: Runnable, ...args: [number?]): number {
    const result = timeout.apply(this, args);
    if (args.length > 0 && this === steps.current?.runnable) announceTimeout(timeout.call(this));
    return result;
  };
}
