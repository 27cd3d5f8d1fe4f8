import { resolve } from 'node:path';
import type { Mocha, Runner, Suite } from '../../core/steps/mocha.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { attachments } from '../attach/index.js';
import { remindToAttach } from '../attach/reminder.js';
import type { Project } from '../session/project.js';
import { notice } from '../process/notice.js';
import { Classifier } from '../specs/classify.js';
import { shareSeed } from '../settings/values.js';
import { attachScreenshots, listFlaky } from './ci.js';
import { chooseFiles, nameOf, shuffleFiles, shuffleSuites } from './order.js';
import { standIn } from './files.js';
import type { FoundMocha } from './find.js';
import { Parts } from '../../core/steps/parts.js';
import { isHunting } from '../settings/index.js';
import { hunt } from './hunting.js';
import { loadFiles } from './loading.js';
import { warnOfOldOptions } from './old-options.js';
import type { ProjectOwner } from './project-owner.js';
import { Run } from './run.js';
import { listSkipped } from './skipping.js';
import { watchInputs } from './watch.js';

const NO_DELAY =
  'With --delay, a file in Node must call run(), and there is none. Remove the flag: a page spec can use await at its top level.';

type Request = Parameters<Runner['runAsync']>[0];

/** The runs of one Mocha class. `--watch` makes one after another, and a test may run a Mocha of its own. */
export class Runs {
  active: Run | undefined;
  readonly #byRoot = new WeakMap<Suite, Run>();
  /** With `--delay`: those whose `run()` was called while the browser was still starting. */
  readonly #released = new WeakSet<Run>();
  /** The inputs of the bundle, and the earlier ones of files that cannot be built now. */
  #watched: string[] = [];
  readonly #sharded = new WeakSet<string[]>();
  #hasReminded = false;
  #stopWatching: (() => void) | undefined;

  constructor(
    private readonly found: FoundMocha,
    private readonly owner: ProjectOwner,
  ) {}

  of(mocha: Mocha): Run {
    const run = this.#byRoot.get(mocha.suite) ?? new Run(this.found, mocha, () => this.owner.project(mocha.options));
    this.#byRoot.set(mocha.suite, run);
    attachments.project = (): Project => this.owner.project(mocha.options);
    return run;
  }

  /** The run that `suite` is a part of. */
  around(suite: Suite): Run | undefined {
    return suite.parent ? this.around(suite.parent) : this.#byRoot.get(suite);
  }

  /** A worker gets only files of its shard, and a Mocha that a test runs is none of ours. */
  keepToShard(mocha: Mocha): void {
    const isInner = this.active && this.active.mocha !== mocha;
    if (mocha.options.isWorker || isInner || this.#sharded.has(mocha.files)) return;
    mocha.files = chooseFiles(mocha.files, mocha.options, this.owner.settings(mocha.options));
    this.#sharded.add(mocha.files);
  }

  /** Gives the way to load the files, unless all of them are plain and Mocha can be left to it. */
  loaderOf(mocha: Mocha, load: () => unknown): (() => Promise<void>) | undefined {
    const settings = this.owner.settings(mocha.options);
    const classifier = new Classifier(settings);
    this.of(mocha).hints = classifier.hints;
    if (mocha.files.filter((file) => !classifier.isPlain(resolve(file))).length === 0) return undefined;
    return async () => {
      const run = this.of(mocha);
      mocha.suite.once('run', () => this.#released.add(run));
      run.files = await loadFiles(this.found.Mocha, mocha, classifier, settings.browser, load);
    };
  }

  /** Gives the count of failures. `start` is Mocha's own way to run. */
  async execute(run: Run, runner: Runner, request: Request, start: Runner['runAsync']): Promise<number> {
    this.active = run;
    run.runner = runner;
    listSkipped(runner);
    if (!run.mocha.options.isWorker) {
      warnOfOldOptions();
      listFlaky(runner);
      attachScreenshots(runner);
    }
    this.#stopWatching?.();
    const failures = await Promise.race([this.owner.interruption.watch(runner), this.#whole(run, request, start)]);
    this.active = undefined;
    if (run.hints && !run.mocha.options.isWorker && !this.#hasReminded) this.#hasReminded = remindToAttach(run.hints);
    const isReported = await this.owner.finishRun(run.mocha.options);
    return isReported ? failures : failures + 1;
  }

  async #whole(run: Run, request: Request, start: Runner['runAsync']): Promise<number> {
    const { runner, mocha, problems } = run;
    await this.#prepare(run).catch((error: unknown) => problems.push(['autowait could not start', error]));
    if (this.owner.interruption.hasHappened) return runner.failures;
    if (isHunting()) return hunt(this.found.Mocha, run, this.owner.project(mocha.options)).then(() => 0);
    this.#watched = [...new Set([...(run.built?.bundle?.inputs ?? []), ...(problems.length > 0 ? this.#watched : [])])];
    if (mocha.options.watch) this.#stopWatching = watchInputs([...this.#watched, ...run.files.map(({ path }) => path)]);
    runner.once('start', () => this.#reportProblems(run));
    const isStuck = mocha.options.delay && run.files.filter(({ kind }) => kind !== 'node').length >= mocha.files.length;
    if (isStuck) problems.push(['autowait could not start', new AutowaitError(NO_DELAY)]);
    // Workers would each meet the same problem.
    const result = start(
      runner.isParallelMode?.() ? { ...request, files: problems.length > 0 ? [] : mocha.files } : request,
    );
    if (isStuck || this.#released.has(run)) runner.suite.emit('run');
    return result;
  }

  async #prepare(run: Run): Promise<void> {
    const { runner, mocha } = run;
    const { shuffle, replay } = this.owner.settings(mocha.options);
    if (shuffle !== undefined && !mocha.options.isWorker) {
      shareSeed();
      notice(`The order is shuffled. To repeat it: --autowait-shuffle=${shuffle}`);
    }
    if (runner.isParallelMode?.()) {
      this.keepToShard(mocha);
      if (replay) throw new AutowaitError('A replay keeps to one order, which workers cannot. Add --no-parallel.');
      mocha.files = shuffleFiles(mocha.files, shuffle);
      if (!this.loaderOf(mocha, () => {})) return;
      this.owner.interruption.takeOverWorkers(runner);
      await this.owner.project(mocha.options).start();
      return;
    }
    await run.unfinishedLoad?.();
    await run.fill();
    if (shuffle !== undefined) shuffleSuites(mocha.suite, shuffle);
    if (replay && !isHunting()) {
      const parts = new Parts(mocha.suite, nameOf);
      parts.choose(replay.parts);
      if (parts.list().length === 0)
        throw new AutowaitError(
          `The replay is of tests in ${replay.parts[0]?.file}, which this run does not have. Give Mocha that file, or hunt again.`,
        );
    }
    if (run.files.length > 0 || replay) runner.grep(runner._grep, runner._invert);
  }

  #reportProblems({ runner, problems, mocha }: Run): void {
    for (const [title, error] of problems) {
      // A report that goes to a file would hide why nothing ran.
      if (mocha.options.reporterOption?.output) notice(messageOf(error));
      runner.fail(standIn(this.found.Mocha, mocha.suite, title), error);
    }
  }
}
