import type { Mocha, MochaClass, Runnable, Runner } from '../../core/steps/mocha.js';
import { RUNNER_URL_FILE } from '../session/runner-page.js';
import { patchXUnit } from './ci.js';
import { hideFileSuite } from './file-events.js';
import type { FoundMocha } from './find.js';
import type { Interruption } from './interruption.js';
import type { ProjectOwner } from './project-owner.js';
import { Runs } from './runs.js';

/** Makes the `mocha` command run page specs, Node specs and runner pages. */
export function patchMocha(found: FoundMocha, owner: ProjectOwner): void {
  const runs = new Runs(found, owner);
  patchRunnerUrl(found.Mocha, owner);
  patchLoading(found.Mocha, runs);
  patchXUnit(found.Mocha);
  patchRun(found.Mocha, runs, owner.interruption);
  patchSuitesAndSteps(found.Mocha, runs, owner.interruption);
}

function patchRunnerUrl({ prototype }: MochaClass, owner: ProjectOwner): void {
  const { ui } = prototype;
  const hasRunnerUrl = (mocha: Mocha): boolean => {
    try {
      return owner.settings(mocha.options).runnerUrl !== undefined;
    } catch {
      // Mocha would bury the error under its usage text here. Loading the files meets it again.
      return false;
    }
  };
  // The constructor calls this before the command line looks for files, and shares its list of patterns.
  prototype.ui = function (this: Mocha, name): Mocha {
    const { spec, isWorker } = this.options;
    if (spec && !isWorker && !spec.includes(RUNNER_URL_FILE) && hasRunnerUrl(this)) {
      const isDefault =
        spec.length === 1 && /^(\.\/)?test$/.test(spec[0] ?? '') && !process.argv.includes(spec[0] ?? '');
      spec.splice(isDefault ? 0 : spec.length, 1, RUNNER_URL_FILE);
    }
    return ui.call(this, name);
  };
}

function patchLoading({ prototype }: MochaClass, runs: Runs): void {
  const { loadFiles, loadFilesAsync } = prototype;

  prototype.loadFilesAsync = async function (this: Mocha, options): Promise<void> {
    runs.keepToShard(this);
    const load = runs.loaderOf(this, () => loadFilesAsync.call(this, options));
    if (!load) return loadFilesAsync.call(this, options);
    // Mocha sets this as it loads a file. With page specs alone it would not, and `run` would load them again.
    this.lazyLoadFiles(true);
    await load();
    // Reporters read the total as they are made. But a global set-up may still have to start the app, or set it.
    if (!this.hasGlobalSetupFixtures()) await runs.of(this).fill();
  };

  prototype.loadFiles = function (this: Mocha, done): void {
    runs.keepToShard(this);
    const load = runs.loaderOf(this, () => loadFiles.call(this));
    if (!load) return loadFiles.call(this, done);
    runs.of(this).unfinishedLoad = load;
    done?.();
  };
}

function patchRun({ prototype, Runner: runners }: MochaClass, runs: Runs, interruption: Interruption): void {
  const { run: runMocha } = prototype;
  const { runAsync, grepTotal } = runners.prototype;

  prototype.run = function (this: Mocha, done): Runner {
    runs.of(this);
    // After an interrupt, the exit code is the signal's.
    return runMocha.call(this, (failures) => (interruption.hasHappened ? interruption.reported() : done?.(failures)));
  };

  runners.prototype.runAsync = function (this: Runner, request): Promise<number> {
    const run = runs.around(this.suite);
    if (!run || runs.active) return runAsync.call(this, request);
    return runs.execute(run, this, request, runAsync.bind(this));
  };

  runners.prototype.grepTotal = function (this: Runner, suite): number {
    return grepTotal.call(this, suite) + (runs.around(suite)?.hiddenTotal(suite) ?? 0);
  };
}

function patchSuitesAndSteps(Mocha: MochaClass, runs: Runs, interruption: Interruption): void {
  const { runSuite } = Mocha.Runner.prototype;
  const { run } = Mocha.Runnable.prototype;

  Mocha.Runner.prototype.runSuite = function (this: Runner, suite, done: (...args: unknown[]) => void): void {
    const { active } = runs;
    const file = suite.root ? active?.files.find((known) => known.suite === suite) : undefined;
    if (!file || !active) return runSuite.call(this, suite, done);
    if (this.grepTotal(suite) === 0 || (this.failures > 0 && suite.bail())) return done();
    const stopHiding = hideFileSuite(this, suite);
    let outcome: unknown[] = [];
    const runOwn = async (): Promise<void> => {
      outcome = await new Promise((end) => runSuite.call(this, suite, (...args) => end(args)));
    };
    void active.runFile(this, file, runOwn).then(() => {
      stopHiding();
      if (!interruption.hasHappened) done(...outcome);
    });
  };

  Mocha.Runnable.prototype.run = function (this: Runnable, done): void {
    if (!runs.active || this.isPending?.()) return run.call(this, done);
    runs.active.dispatch(
      this,
      (end) => run.call(this, end),
      (error) => {
        if (!interruption.hasHappened) done(error);
      },
    );
  };
}
