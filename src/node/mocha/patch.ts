import { resolve } from 'node:path';
import { notice } from '../process/notice.js';
import { RUNNER_URL_FILE } from '../session/runner-page.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import type { Mocha, Runnable, Runner, Suite } from '../../core/steps/mocha.js';
import { Classifier } from '../specs/classify.js';
import { type SpecFile, standIn } from './files.js';
import type { FoundMocha } from './find.js';
import type { ProjectOwner } from './project-owner.js';
import { loadFiles } from './loading.js';
import { Run } from './run.js';
import { listSkipped } from './skipping.js';
import { watchInputs } from './watch.js';

const NO_DELAY =
  'With --delay, a file in Node must call run(), and there is none. Remove the flag: a page spec can use await at its top level.';

/** Makes the `mocha` command run page specs, Node specs and runner pages. */
export function patchMocha(found: FoundMocha, owner: ProjectOwner): void {
  const { prototype: mochas, Runner: runners, Runnable: runnables } = found.Mocha;
  const { loadFiles: loadSync, loadFilesAsync, run: runMocha, ui } = mochas;
  const { runAsync, runSuite, grepTotal } = runners.prototype;
  const { run: runRunnable } = runnables.prototype;
  /** By root suite. A test may run a Mocha of its own, and so there can be several. */
  const runs = new WeakMap<Suite, Run>();
  const unfinishedLoads = new WeakMap<Run, () => Promise<void>>();
  /** With `--delay`: those whose `run()` was called while the browser was still starting. */
  const released = new WeakSet<Run>();
  const specFiles = new WeakMap<Suite, SpecFile>();
  let active: Run | undefined;
  let interrupted = false;
  let onReported: (() => void) | undefined;
  let stopWatching: (() => void) | undefined;
  let watched: string[] = [];

  const runOf = (mocha: Mocha): Run => {
    if (!runs.has(mocha.suite)) runs.set(mocha.suite, new Run(found, mocha, () => owner.project(mocha.options)));
    return runs.get(mocha.suite) as Run;
  };
  /** Gives the way to load the files, unless all of them are plain and Mocha can be left to it. */
  const loaderOf = (mocha: Mocha, load: () => unknown): (() => Promise<void>) | undefined => {
    const { pageSpecs, browser } = owner.settings(mocha.options);
    const classifier = new Classifier(pageSpecs);
    if (mocha.files.every((file) => classifier.isPlain(resolve(file)))) return undefined;
    return async () => {
      const run = runOf(mocha);
      mocha.suite.once('run', () => released.add(run));
      run.files = await loadFiles(found.Mocha, mocha, classifier, browser, load);
      for (const file of run.files) specFiles.set(file.suite, file);
    };
  };

  // The constructor calls this before the command line looks for files, and shares its list of patterns.
  mochas.ui = function (this: Mocha, name): Mocha {
    const { spec, isWorker } = this.options;
    if (spec && !isWorker && !spec.includes(RUNNER_URL_FILE) && hasRunnerUrl(this)) {
      const isDefault =
        spec.length === 1 && /^(\.\/)?test$/.test(spec[0] ?? '') && !process.argv.includes(spec[0] ?? '');
      spec.splice(isDefault ? 0 : spec.length, 1, RUNNER_URL_FILE);
    }
    return ui.call(this, name);
  };
  const hasRunnerUrl = (mocha: Mocha): boolean => {
    try {
      return owner.settings(mocha.options).runnerUrl !== undefined;
    } catch {
      // Mocha would bury the error under its usage text here. Loading the files meets it again.
      return false;
    }
  };

  mochas.loadFilesAsync = async function (this: Mocha, options): Promise<void> {
    const load = loaderOf(this, () => loadFilesAsync.call(this, options));
    if (!load) return loadFilesAsync.call(this, options);
    // Mocha sets this as it loads a file. With page specs alone it would not, and `run` would load them again.
    (this as Mocha & { lazyLoadFiles(on: boolean): unknown }).lazyLoadFiles(true);
    await load();
    // Reporters read the total as they are made. But a global set-up may still have to start the app, or set it.
    if (!this.hasGlobalSetupFixtures()) await runOf(this).fill();
  };

  mochas.loadFiles = function (this: Mocha, done): void {
    const load = loaderOf(this, () => loadSync.call(this));
    if (!load) return loadSync.call(this, done);
    unfinishedLoads.set(runOf(this), load);
    done?.();
  };

  mochas.run = function (this: Mocha, done): Runner {
    runOf(this);
    // After an interrupt, the exit code is the signal's.
    return runMocha.call(this, (failures) => (interrupted ? onReported?.() : done?.(failures)));
  };

  runners.prototype.runAsync = async function (this: Runner, request): Promise<number> {
    const run = runs.get(this.suite);
    if (!run || active) return runAsync.call(this, request);
    const { options } = run.mocha;
    active = run;
    run.runner = this;
    listSkipped(this);
    stopWatching?.();
    const endedEarly = new Promise<number>((end) => {
      owner.endEarly = (): Promise<void> => {
        interrupted = true;
        this.abort?.();
        if (this.state === 'idle' && !this.isParallelMode?.()) this.emit('start');
        if (this.state !== 'stopped') this.emit('end');
        end(this.failures);
        return new Promise((reported) => (onReported = reported));
      };
    });
    const whole = async (): Promise<number> => {
      await prepare(this, run).catch((error: unknown) => run.problems.push(['autowait could not start', error]));
      if (interrupted) return this.failures;
      watched = run.bundle?.inputs ?? watched;
      if (options.watch) stopWatching = watchInputs([...watched, ...run.files.map(({ path }) => path)]);
      this.once('start', () => reportProblems(this, run));
      const isStuck = options.delay && run.files.filter(({ kind }) => kind !== 'node').length >= run.mocha.files.length;
      if (isStuck) run.problems.push(['autowait could not start', new AutowaitError(NO_DELAY)]);
      // Workers would each meet the same problem.
      const result = runAsync.call(
        this,
        run.problems.length > 0 && this.isParallelMode?.() ? { ...request, files: [] } : request,
      );
      if (isStuck || released.has(run)) this.suite.emit('run');
      return result;
    };
    const failures = await Promise.race([whole(), endedEarly]);
    active = undefined;
    return failures + ((await owner.finishRun(options)) ? 0 : 1);
  };

  const prepare = async (runner: Runner, run: Run): Promise<void> => {
    const { mocha } = run;
    if (runner.isParallelMode?.()) {
      if (loaderOf(mocha, () => {})) await owner.project(mocha.options).start();
      return;
    }
    await unfinishedLoads.get(run)?.();
    await run.fill();
    if (run.files.length > 0) runner.grep(runner._grep, runner._invert);
  };

  const reportProblems = (runner: Runner, { problems, mocha }: Run): void => {
    for (const [title, error] of problems) {
      // A report that goes to a file would hide why nothing ran.
      if (mocha.options.reporterOption?.output) notice(messageOf(error));
      runner.fail(standIn(found.Mocha, mocha.suite, title), error);
    }
  };

  runners.prototype.grepTotal = function (this: Runner, suite): number {
    let root = suite;
    while (root.parent) root = root.parent;
    return grepTotal.call(this, suite) + (runs.get(root)?.hiddenTotal(suite) ?? 0);
  };

  runners.prototype.runSuite = function (this: Runner, suite, done: (...args: unknown[]) => void): void {
    const file = specFiles.get(suite);
    if (!file || !active) return runSuite.call(this, suite, done);
    if (this.grepTotal(suite) === 0 || (this.failures > 0 && suite.bail())) return done();
    const { emit } = this;
    let outcome: unknown[] = [];
    this.emit = (event, ...args): unknown =>
      args[0] === suite && event.startsWith('suite') ? false : emit.call(this, event, ...args);
    const runOwn = (): Promise<void> =>
      new Promise((end) => runSuite.call(this, suite, (...args) => end(void (outcome = args))));
    void active.runFile(this, file, runOwn).then(() => {
      this.emit = emit;
      if (!interrupted) done(...outcome);
    });
  };

  runnables.prototype.run = function (this: Runnable, done): void {
    if (!active || this.isPending?.()) return runRunnable.call(this, done);
    active.runStep(
      this,
      (end) => runRunnable.call(this, end),
      (error) => interrupted || done(error),
    );
  };
}
