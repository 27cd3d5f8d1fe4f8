import { real, sleep, timers, within } from '../process/time.js';
import { addToError } from '../report/errors.js';
import type { Settings } from '../settings/types.js';
import { appError, AutowaitError, FatalError, messageOf } from '../../core/text/errors.js';
import { type Done, failLate, type Runnable } from '../../core/steps/mocha.js';
import { StepTimer } from '../../core/steps/step-timer.js';
import type { NodeApp } from './app.js';
import type { Effect } from './commands.js';

const LONGEST_TIMER = 2 ** 31 - 1;

/** Where a step runs. Each is made only if the step asks for it, so that plain tests start nothing. */
export interface Surroundings {
  app(): NodeApp;
  settings(): Settings;
  /** Whether the step is known to need the browser. */
  eager: boolean;
  /** Called as the step's own function starts. What it returns is called as that ends. */
  onBody?(runnable: Runnable, timer: StepTimer): () => void;
}

export class Step {
  hurried = false;
  usedApp = false;
  start = real();
  timer: StepTimer | undefined;
  /** Helpers and commands that are under way, which the step need not have returned. */
  readonly actions = new Set<Promise<unknown>>();

  constructor(
    readonly runnable: Runnable,
    readonly surroundings: Surroundings,
  ) {}

  get app(): NodeApp {
    const app = this.surroundings.app();
    this.usedApp = true;
    return app;
  }

  /** Runs `work` with Mocha's time-out stopped. */
  excuse<T>(work: () => Promise<T>): Promise<T> {
    this.timer ??= new StepTimer(this.runnable, timers, this.start);
    const result = this.timer.excuse(work);
    const forget = (): boolean => this.actions.delete(ended);
    const ended: Promise<unknown> = result.then(forget, forget);
    this.actions.add(ended);
    // A promise of its own, so that a rejection which the step ignores is still unhandled.
    return result.then();
  }
}

let current: Step | undefined;
/** Why the app may not be settled as the next step begins. */
let unsettled: 'failed' | 'hurried' | undefined;

export function currentStep(what: string): Step {
  if (current) return current;
  throw new AutowaitError(
    `${what} was used outside a hook or a test, where there is no browser. Move it into one, await it there, and run Mocha with --require autowait.`,
  );
}

/** Runs a hook or a test in Node. One that has nothing to do with the browser runs just as Mocha would run it. */
export function runStep(runnable: Runnable, surroundings: Surroundings, run: (done: Done) => void, done: Done): void {
  const step = new Step(runnable, surroundings);
  const body = (): void => {
    current = step;
    step.start = real();
    if (surroundings.onBody) step.timer = new StepTimer(runnable, timers);
    const ended = step.timer && surroundings.onBody?.(runnable, step.timer);
    run((error) => {
      ended?.();
      step.timer?.stop();
      if (step.usedApp) return void finish(step, error).then(done);
      if (current === step) current = undefined;
      done(error);
    });
  };
  if (!surroundings.eager) return body();
  let uncaught: unknown;
  runnable.callback = (error): void => void (uncaught ??= error);
  const go = (error = uncaught): unknown => (error ? finish(step, error).then(done) : body());
  prepare(step).then(() => go(), go);
}

async function prepare(step: Step): Promise<void> {
  const { app, runnable } = step;
  const wasOpen = app.isOpen;
  // A hook may be the one to start the app's server.
  await app.open(runnable.type === 'test');
  if (wasOpen && unsettled === 'failed' && step.surroundings.settings().wait) await app.settler.settle();
}

async function finish(step: Step, verdict: unknown): Promise<unknown> {
  const { app, runnable, surroundings } = step;
  const settings = surroundings.settings();
  let error = verdict;
  runnable.callback = (uncaught): void => void (error ??= uncaught);
  try {
    if (!error && step.actions.size > 0) {
      while (step.actions.size > 0) await Promise.all(step.actions);
      // Node takes a moment to report a rejection that nobody handled.
      await sleep(0);
    }
    if (!error && app.isOpen && settings.wait && !step.hurried) await app.settler.settle();
  } catch (thrown) {
    error ??= thrown;
  }
  if (current === step) current = undefined;
  if (error && app.isOpen && !(error instanceof FatalError))
    await app.settler.collect({ explain: true }).catch((fatal: unknown) => (error = fatal));
  const facts = { ...app.settler.takeFacts(), hurried: step.hurried };
  if (settings.failOnAppError) error ||= appError(facts.notes);
  unsettled = step.hurried ? 'hurried' : error ? 'failed' : undefined;
  // The same error object can fail several steps, and each has its own story.
  if (error instanceof FatalError) error = new FatalError(error.message);
  const { title, parent: suite, file = '', duration = 0 } = runnable;
  addToError(
    error,
    await app.report({ title, suite, file, duration, error: error ? messageOf(error) : undefined }, facts),
  );
  runnable.callback = failLate;
  return error;
}

export function waitsAfterCommands(): boolean {
  return current !== undefined && current.surroundings.settings().wait && !current.hurried;
}

/** Settles after a WebdriverIO command that may have acted on the page. */
export function aroundCommand(name: string, effect: Effect, run: () => Promise<unknown>): Promise<unknown> {
  const step = current;
  if (!step) return run();
  const { app } = step;
  const { timeout } = step.surroundings.settings();
  const settles = waitsAfterCommands();
  app.settler.act();
  if (effect === 'scripts') {
    // A script may only be reading, and must then leave a page that is mid-flight as it is.
    if (!settles || unsettled === 'hurried') return run();
    return run().then((result) => step.excuse(() => app.settler.settle()).then(() => result));
  }
  return step.excuse(async () => {
    await app.open(true);
    app.settler.act();
    const result = await guarded(app, name === 'switchWindow' ? untilFound(run, timeout) : run(), timeout);
    if (settles) await app.settler.settle(true);
    if (settles) unsettled = undefined;
    return result;
  });
}

/** A frozen page can keep a command from ever coming back. */
async function guarded(app: NodeApp, command: Promise<unknown>, timeout: number): Promise<unknown> {
  const late = Symbol('late');
  try {
    for (;;) {
      const result = await within(Math.min(timeout + (app.allowance ?? 0) + 2000, LONGEST_TIMER), command, () => late);
      if (result !== late) return result;
      await app.check(new Error('late'));
    }
  } catch (error) {
    await app.check(error);
    throw error;
  }
}

/** A window that a click opens has no title or URL to be found by until it has loaded. */
async function untilFound(run: () => Promise<unknown>, timeout: number): Promise<unknown> {
  for (const deadline = real() + timeout; ; await sleep(25)) {
    try {
      return await run();
    } catch (error) {
      if (real() > deadline || !/no window found/i.test(messageOf(error))) throw error;
    }
  }
}
