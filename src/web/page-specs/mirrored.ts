import type { LoadRequest, PageCalls, StepRequest, StepResult } from '../../core/protocol/index.js';
import { type MochaClass, optionsOf, type Runnable } from '../../core/steps/mocha.js';
import { emptyNotes } from '../../core/protocol/notes.js';
import type { Handlers } from '../../core/protocol/rpc.js';
import { appError } from '../../core/text/errors.js';
import { packError } from '../../core/protocol/values.js';
import { findFrameCheck } from './frame-checks.js';
import { sendCoverage } from '../harness/link.js';
import { closeApp, loadSpecs, openApp, prepareApp } from './specs.js';
import { failStep, nearApp, runInPage, steps, watchTimeouts } from '../harness/steps.js';
import { Tree } from './tree.js';

/** Runs the steps of page specs one at a time, as Mocha in Node asks for them. */
export function mirroredSpecs(): Handlers<PageCalls> {
  const tree = new Tree();
  let options: LoadRequest;
  let allowed: string[] | undefined;
  /** An error that came between steps fails the next one. */
  let late: unknown;

  const uncaught = (thrown: unknown): void => {
    const error =
      thrown instanceof Error
        ? Object.assign(thrown, { uncaught: true })
        : (thrown ?? new Error('undefined was thrown'));
    if (!failStep(error)) late ??= error;
  };
  addEventListener('error', ({ error, message }) => uncaught(error ?? new Error(message)));
  addEventListener('unhandledrejection', ({ reason }) => uncaught(reason));

  const leak = (): Error | undefined => {
    const known = allowed;
    if (!known) return undefined;
    const isAllowed = (name: string): boolean =>
      known.some((glob) => (glob.includes('*') ? name.startsWith(glob.split('*')[0] ?? '') : glob === name));
    const leaks = Object.keys(window).filter((name) => !/^\d/.test(name) && !known.includes(name) && !isAllowed(name));
    known.push(...leaks);
    return leaks.length > 0
      ? new Error(`global leak(s) detected: ${leaks.map((name) => `'${name}'`).join(', ')}`)
      : undefined;
  };

  const step = async ({ id, retry, currentTest: about }: StepRequest): Promise<StepResult> => {
    const runnable = Object.assign(tree.find(id, retry), { pending: false, timedOut: false });
    const test = about && describeTest(tree.find(about.id, about.retry), about);
    if (runnable.ctx) runnable.ctx.currentTest = test;
    if (runnable.type === 'test') runnable.asyncOnly = options.asyncOnly;
    // Mocha reports a second call of `done` this way.
    runnable.removeListener('error', uncaught);
    runnable.on('error', uncaught);
    const earlier = late;
    late = undefined;
    const { error, failed, ...facts } = await runInPage(runnable, (done) =>
      earlier ? done(earlier) : runnable.run(done),
    );
    const failure = failed ? error : leak();
    const hint = failed ? await findFrameCheck() : undefined;
    if (hint) (facts.notes ??= emptyNotes()).hints.push(hint);
    return {
      ...facts,
      ...optionsOf(runnable),
      error: failure ? packError(failure) : undefined,
      pending: runnable.pending && !failed,
      duration: runnable.duration ?? 0,
      currentTest: test && optionsOf(test),
    };
  };

  return {
    step,
    async load(request) {
      options = request;
      watchTimeouts((Reflect.get(window, 'Mocha') as MochaClass).Runnable.prototype);
      try {
        const files = (await loadSpecs(request)).map((suite) => tree.describe(suite));
        allowed = request.allowedGlobals && [...request.allowedGlobals, ...Object.keys(window)];
        return { files };
      } catch (error) {
        return { files: [], error: packError(error) };
      }
    },
    async prepare({ clear }) {
      await prepareApp(clear);
      // A service worker that has claimed this page lives on in it, though it is unregistered.
      return !clear || !navigator.serviceWorker?.controller;
    },
    async open() {
      let error = await openApp().catch((thrown: unknown) => thrown);
      steps.secondLooks.appActed(nearApp.timers.real());
      const facts = nearApp.gather({ error });
      if (nearApp.settings.failOnAppError) error ||= appError(facts.notes);
      return { ...facts, error: error ? packError(error) : undefined };
    },
    close() {
      closeApp();
      sendCoverage();
    },
  };
}

function describeTest(test: Runnable, { state, duration, error }: NonNullable<StepRequest['currentTest']>): Runnable {
  return Object.assign(test, { state, duration, err: error === undefined ? undefined : new Error(error) });
}
