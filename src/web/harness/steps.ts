import type { StepFacts } from '../../core/protocol/index.js';
import { appError } from '../../core/text/errors.js';
import { type Done, failLate, type Runnable } from '../../core/steps/mocha.js';
import { StepTimer } from '../../core/steps/step-timer.js';
import { clock, config, engine, ledger, sleep } from './context.js';
import { announceTimeout, sendCoverage } from './link.js';
import { settle, takeWaited } from './settling.js';

export interface Outcome extends StepFacts {
  error?: unknown;
  failed: boolean;
}

interface Step {
  runnable: Runnable;
  /** Set while the step's own function runs. */
  timer?: StepTimer | undefined;
  error?: unknown;
  /** It is wrapped in `withoutWaiting`. */
  hurried: boolean;
  /** It called `this.skip()`. */
  skipped?: boolean;
}

let current: Step | undefined;
let lastWasHurried = false;
/** The helpers that are under way, which a step need not have returned. */
let actions: Promise<unknown> | undefined;
let actionFailed = false;

/** Runs a hook or a test, with the waiting around it. `run` is Mocha's own way to run it. */
export async function runStep(runnable: Runnable, run: (done: Done) => void): Promise<Outcome> {
  const step: Step = (current = { runnable, hurried: false });
  const fail = (error: unknown): void => void (step.error ??= error);
  const { wait } = engine.config;
  announceTimeout(runnable.timeout());
  if (wait && !lastWasHurried && !engine.idle) await settle().catch(fail);

  let verdict: unknown;
  if (!step.error) verdict = await runBody(step, run);
  if (!step.skipped) fail(verdict);
  if (!step.error && actions) await finishActions();
  // After a failure the page is left as it is, for the screenshot.
  if (wait && !step.error && !step.hurried) await settle().catch(fail);

  current = undefined;
  runnable.callback = failLate;
  lastWasHurried = step.hurried;
  const facts = takeFacts(step.error);
  return facts.failed ? facts : { ...facts, error: verdict, hurried: step.hurried };
}

export function takeFacts(thrown: unknown): Outcome {
  const notes = engine.journal.take();
  const error = thrown || (config.failOnAppError ? appError(notes) : undefined);
  sendCoverage();
  return {
    error,
    failed: Boolean(error),
    notes,
    skipped: error ? engine.journal.skipped() : undefined,
    waited: takeWaited(),
  };
}

function runBody(step: Step, run: (done: Done) => void): Promise<unknown> {
  return new Promise((resolve) => {
    const { runnable } = step;
    const timer = (step.timer = new StepTimer(runnable, clock));
    const end = (error: unknown): void => {
      timer.stop();
      step.timer = undefined;
      // Mocha up to 6 hands a skip to the callback, as if it were an error.
      step.skipped = runnable.pending || (error as object | undefined)?.constructor?.name.startsWith('Pending');
      if (current === step) ledger.inStep = false;
      resolve(error);
    };
    ledger.step++;
    ledger.inStep = true;
    ledger.act();
    try {
      run(end);
    } catch (error) {
      end(error);
    }
  });
}

async function finishActions(): Promise<void> {
  while (actions) await actions;
  // The browser takes a moment to report a rejection that nobody handled.
  if (actionFailed) await sleep(10);
  actionFailed = false;
}

/** Fails the running step for an error that nobody caught. Tells whether there is such a step. */
export function failStep(error: unknown): boolean {
  if (!current) return false;
  if (current.timer) current.runnable.callback(error);
  // An asynchronous skip ends its function by throwing.
  else if (!current.skipped) current.error ??= error;
  return true;
}

/** Fails the running step once its function has ended, whatever that throws. Tells whether there is such a step. */
export function doomStep(error: unknown): boolean {
  if (current) current.error ??= error;
  return current !== undefined;
}

/** Keeps Node's watch in line with a step that changes its own time-out. */
export function watchTimeouts(prototype: Runnable): void {
  const timeout = prototype.timeout as (this: Runnable, milliseconds?: number) => number;
  prototype.timeout = function (this: Runnable, ...args: [number?]): number {
    const result = timeout.apply(this, args);
    if (args.length > 0 && this === current?.runnable) announceTimeout(timeout.call(this));
    return result;
  };
}

export function hurry(): void {
  if (current) current.hurried = true;
}

/** Whether helpers are to wait for what they set off. */
export function waitsAfterActions(): boolean {
  return engine.config.wait && !current?.hurried;
}

/** Runs `work` with the step's time-out stopped. What follows it is the step's own doing. */
export async function excused<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await (current?.timer ? current.timer.excuse(work) : work());
  } finally {
    ledger.act();
  }
}

/** Runs a helper after those that were called before it. Its errors point at its caller. */
export function action<T>(work: () => Promise<T>): Promise<T> {
  const { stack } = new Error();
  const before = actions;
  const result = excused(() => (before ? before.then(work) : work()));
  const end = (): void => {
    if (actions === mine) actions = undefined;
  };
  const mine: Promise<void> = result.then(end, () => {
    actionFailed = true;
    end();
  });
  actions = mine;
  return result.catch((error: unknown) => {
    throw error instanceof Error ? Object.assign(error, { stack }) : error;
  });
}
