import type { LoadRequest, PageCalls, StepRequest, StepResult, TreeChange } from '../../core/protocol/index.js';
import { applyOptions, isAroundEach, type MochaClass, type Runnable, type Suite } from '../../core/steps/mocha.js';
import { emptyNotes } from '../../core/protocol/notes.js';
import type { Handlers } from '../../core/protocol/rpc.js';
import { appError } from '../../core/text/errors.js';
import { packError } from '../../core/protocol/values.js';
import { findFrameCheck } from './frame-checks.js';
import { sendCoverage } from '../harness/channel.js';
import { looks } from '../harness/looks.js';
import { watchLeaks } from './leaks.js';
import { explainName, OwnDocument } from './mistakes.js';
import { closeApp, openApp, prepareApp } from './app.js';
import { enterFile, loadSpecs } from './specs.js';
import { failStep, localStepApp, runInPage, steps, testStarts, watchTimeouts } from '../harness/steps.js';
import { Tree } from './tree.js';
import { takeHeld } from './web-test-runner.js';
import { sameOrigin } from '../helpers/page.js';

/** Runs the steps of page specs, as Mocha in Node asks for them. */
export class MirroredSpecs {
  readonly #tree = new Tree();
  readonly #ownDocument = new OwnDocument();
  readonly #failures = new WeakMap<Runnable, unknown>();
  readonly #watched = new WeakSet<Runnable>();
  #asyncOnly = false;
  #findLeak: (() => Error | undefined) | undefined;
  #file!: Suite;
  /** An error that came between steps fails the next one. */
  #late: unknown;

  readonly handlers: Handlers<PageCalls> = {
    load: (request) => this.#load(request),
    async prepare({ clear }) {
      await prepareApp(clear);
      // A service worker that has claimed this page lives on in it, though it is unregistered.
      return !clear || !navigator.serviceWorker?.controller;
    },
    open: (file) => this.#open(file),
    step: (request) => this.#step(request),
    async close() {
      const releases = takeHeld();
      if (releases.length > 0) await sameOrigin.input(releases);
      closeApp();
      sendCoverage();
    },
  };

  constructor() {
    addEventListener('error', ({ error, message }) => this.#uncaught(error ?? new Error(message)));
    addEventListener('unhandledrejection', ({ reason }) => this.#uncaught(reason));
  }

  async #load(request: LoadRequest): Promise<ReturnType<PageCalls['load']>> {
    const tree = this.#tree;
    this.#asyncOnly = request.asyncOnly;
    watchTimeouts((Reflect.get(window, 'Mocha') as MochaClass).Runnable.prototype);
    try {
      const loaded = await loadSpecs(request);
      const files = loaded.map(({ suite, error }) => ({ id: tree.idOf(suite), error: error && packError(error) }));
      this.#findLeak = request.allowedGlobals && watchLeaks(request.allowedGlobals);
      return { files, changes: tree.takeChanges() };
    } catch (error) {
      return { files: [], changes: [], error: packError(error) };
    }
  }

  async #open(file: number): Promise<ReturnType<PageCalls['open']>> {
    this.#file = this.#tree.suite(file);
    testStarts.opened();
    enterFile(this.#file);
    let error = await openApp().catch((thrown: unknown) => thrown);
    steps.secondLooks.appActed(looks);
    const facts = localStepApp.gather({ error });
    // No step has opened the start page.
    facts.notes?.skips.splice(0);
    if (localStepApp.settings.failOnAppError) error ||= appError(facts.notes);
    return { ...facts, error: error ? packError(error) : undefined };
  }

  async #step(request: StepRequest): Promise<StepResult> {
    const [runnable, test] = this.#ready(request);
    const earlier = this.#late;
    this.#late = undefined;
    const { error, failed, ...facts } = await runInPage(runnable, (done) =>
      earlier ? done(earlier) : runnable.run(done),
    );
    const failure = failed ? error : this.#findLeak?.();
    // Mocha makes an error of anything else that is thrown.
    if ((failure as Error | undefined)?.message !== undefined) this.#failures.set(runnable, failure);
    const mistake = (failed && explainName(error)) || this.#ownDocument.explain(failed, runnable.body);
    for (const hint of [mistake, failed && (await findFrameCheck())])
      if (hint) (facts.notes ??= emptyNotes()).hints.push(hint);
    const testError = runnable.error?.();
    return {
      facts,
      error: failure ? packError(failure) : undefined,
      testError: testError ? packError(testError) : undefined,
      pending: runnable.pending && !failed,
      duration: runnable.duration ?? 0,
      // A failure or a skip makes Mocha pass over tests.
      changes: this.#changesBy(
        runnable,
        test,
        request.isFiltered || Boolean(error || failure || testError) || runnable.pending,
      ),
    };
  }

  /** Does to the page's objects what Mocha's runner has done to those in Node. */
  #ready(request: StepRequest): [step: Runnable, currentTest: Runnable | undefined] {
    const { id, retry, title, currentTest, ended } = request;
    const tree = this.#tree;
    for (const ending of ended) {
      const test = tree.end(ending);
      if (ending.error !== undefined) test.err = this.#failures.get(test) ?? new Error(ending.error);
    }
    const runnable = Object.assign(tree.step(id, retry), { timedOut: false });
    const test = currentTest && tree.step(currentTest.id, currentTest.retry);
    applyOptions(runnable, request.options);
    tree.adopt(runnable, { title, pending: false });
    if (runnable.ctx) runnable.ctx.currentTest = test;
    if (runnable.type === 'test') runnable.asyncOnly = this.#asyncOnly;
    // Mocha reports a second call of `done` this way.
    if (!this.#watched.has(runnable))
      runnable.on('error', (error: unknown) =>
        steps.current?.runnable === runnable ? this.#uncaught(error) : tree.failLate(runnable, error),
      );
    this.#watched.add(runnable);
    return [runnable, test];
  }

  /** What a step has done to the tree. */
  #changesBy(runnable: Runnable, test: Runnable | undefined, mayPassOver: boolean): TreeChange[] {
    const tree = this.#tree;
    const isForAll = runnable.type === 'hook' && !isAroundEach(runnable.title);
    for (const near of [runnable, test, ...(isForAll ? (runnable.parent?.tests ?? []) : [])])
      if (near) tree.compareClosely(near);
    for (let suite = runnable.parent; suite; suite = suite.parent) tree.compareClosely(suite);
    if (mayPassOver) tree.compare(this.#file);
    else tree.compareAhead(isForAll ? runnable : (test ?? runnable));
    return tree.takeChanges();
  }

  #uncaught(thrown: unknown): void {
    const error =
      thrown instanceof Error
        ? Object.assign(thrown, { uncaught: true })
        : (thrown ?? new Error('undefined was thrown'));
    if (!failStep(error)) this.#late ??= error;
  }
}
