import { includeWaiting } from '../../core/steps/duration.js';
import type { Done, MochaClass, Runnable, Runner } from '../../core/steps/mocha.js';
import type { Outcome } from '../../core/steps/step.js';
import { clock } from '../harness/context.js';
import { failStep, localStepApp, runInPage, watchTimeouts } from '../harness/steps.js';

export interface Observer {
  /** Decides when the run really starts. */
  starting?(runner: Runner, start: () => void): void;
  /** The next step waits for this. */
  mayGoOn?(): Promise<void> | undefined;
  /** Mocha goes on when this has finished. */
  stepEnded?(runnable: Runnable, outcome: Outcome): Promise<unknown> | undefined;
}

/** Puts the waiting around each step of a Mocha that runs in this page, from version 1 on. */
export function addWaiting(Mocha: MochaClass, observer: Observer): void {
  const { run } = Mocha.Runnable.prototype;
  let hasRunStep = false;
  watchTimeouts(Mocha.Runnable.prototype);
  Mocha.Runnable.prototype.run = function (this: Runnable, done: Done): void {
    if (this.isPending?.()) return run.call(this, done);
    const pause = observer.mayGoOn?.();
    if (pause) return void pause.then(() => clock.task(() => this.run(done)));
    const began = clock.real();
    void runInPage(this, (end) => run.call(this, end)).then(async (outcome) => {
      const total = clock.real() - began;
      await observer.stepEnded?.(this, outcome);
      includeWaiting(this, total, outcome.failed);
      hasRunStep = true;
      // Outside the promise, so that what Mocha throws next is an ordinary uncaught error.
      const goOn = (): void => done(outcome.error);
      // A settle ends in a task of its own.
      if (localStepApp.settings.wait && !outcome.failed && !outcome.withoutWaiting) clock.microtask(goOn);
      else clock.task(goOn);
    });
  };

  const start = Mocha.Runner.prototype.run;
  Mocha.Runner.prototype.run = function (this: Runner, ...args): Runner {
    // Mocha's own timer between steps would count as the page's work. Before the first, a script may still add tests.
    hasRunStep = false;
    Mocha.Runner.immediately = (callback): void => (hasRunStep ? clock.microtask(callback) : clock.task(callback));
    const uncaught = this.uncaught.bind(this);
    this.uncaught = (error): void => {
      if (error instanceof Error) Object.assign(error, { uncaught: true });
      if (!error || !failStep(error)) uncaught(error);
    };
    if (observer.starting) observer.starting(this, () => start.apply(this, args));
    else start.apply(this, args);
    return this;
  };
}

/** Calls `found` with the page's Mocha as soon as its script defines it. */
export function onMocha(found: (Mocha: MochaClass) => void): void {
  let known = false;
  const see = (value: Partial<MochaClass> | undefined): void => {
    if (known || !value?.Runnable || !value.Runner) return;
    known = true;
    found(value as MochaClass);
  };
  // The oldest versions have only the second name.
  for (const name of ['Mocha', 'mocha']) {
    let value: unknown = Object.getOwnPropertyDescriptor(window, name)?.value;
    see(value as MochaClass | undefined);
    if (value) continue;
    const set = (given: MochaClass): void => {
      value = given;
      see(given);
    };
    Object.defineProperty(window, name, {
      configurable: true,
      get: () => value ?? document.getElementById(name) ?? undefined,
      set,
    });
  }
}
