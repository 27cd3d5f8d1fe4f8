import { relative } from 'node:path';
import type { AttachedApp } from '../drivers/attached-app.js';
import { attachments } from '../attach/index.js';
import { OwnApp } from '../drivers/own-app.js';
import { runInNode } from '../drivers/steps.js';
import { tabsOf } from '../drivers/tabs.js';
import { requireApp } from '../session/app-server.js';
import { addToError } from '../report/errors.js';
import type { Project } from '../session/project.js';
import { RunnerPage } from '../session/runner-page.js';
import type { Session } from '../session/session.js';
import type { BrowserName } from '../settings/types.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import type { Done, Mocha, Runnable, Runner, Suite } from '../../core/steps/mocha.js';
import { LISTS } from '../../core/protocol/index.js';
import { includeWaiting } from '../../core/steps/duration.js';
import { real } from '../process/time.js';
import { refusalOf } from '../../core/steps/refusal.js';
import { type Built, bundleSpecs } from '../specs/build.js';
import type { Hints } from '../specs/hints.js';
import { afterStep } from './fatal.js';
import { type SpecFile, standIn } from './files.js';
import type { FoundMocha } from './find.js';
import { pageIdOf } from './mirror.js';
import { explainInNode } from './mistakes.js';
import { buildProblems, loadPageFiles, type Problem } from './page-files.js';
import { type Mirrored, PageSteps } from './page-steps.js';
import { Replay } from './replay.js';
import { runnerOptions } from './runner-options.js';
import { skip, SkipReason, skipRest } from './skipping.js';

const apps = new WeakMap<Session, OwnApp>();

/** One run of Mocha, as far as it concerns browsers. */
export class Run {
  files: SpecFile[] = [];
  /** What kept files from loading. Each is reported as a failure, whatever `--grep` says. */
  readonly problems: Problem[] = [];
  built: Built | undefined;
  hints: Hints | undefined;
  /** Mocha's synchronous loading cannot wait for ours, which is then left until the run starts. */
  unfinishedLoad: (() => Promise<void>) | undefined;
  /** Set as the run starts. */
  runner!: Runner;
  readonly #specs = new Map<SpecFile, Mirrored>();
  readonly #pages = new Map<SpecFile, { page: RunnerPage; total: number; tests: string[][] }>();
  #current: { file: SpecFile; steps?: PageSteps | undefined } | undefined;
  #isRefused = false;
  #filling: Promise<void> | undefined;

  constructor(
    private readonly found: FoundMocha,
    readonly mocha: Mocha,
    private readonly project: () => Project,
  ) {}

  /** Fills the suites of page specs, and counts the tests of runner pages. Both need the browser. */
  fill(): Promise<void> {
    this.#filling ??= this.#fill();
    return this.#filling;
  }

  /** The tests under `suite` that Mocha cannot count. */
  hiddenTotal(suite: Suite): number {
    let sum = 0;
    for (const [file, { total }] of this.#pages) {
      let inner = file.suite;
      while (inner !== suite && inner.parent?.suites.includes(inner)) inner = inner.parent;
      if (inner === suite) sum += total;
    }
    return sum;
  }

  /** `runSuite` is Mocha's own way to run the file's suite. */
  async runFile(runner: Runner, file: SpecFile, runSuite: () => Promise<void>): Promise<void> {
    const project = this.project();
    const specs = this.#specs.get(file);
    const steps = specs && new PageSteps(project, runner, specs, file);
    const counted = this.#pages.get(file);
    const session = project.session(file.browser);
    // A root hook may have opened the app already, for the Node spec that comes next.
    if (file.kind !== 'node') this.#reportLoss(file, await apps.get(session)?.close());
    this.#current = { file, steps };
    if (!counted) await runSuite();
    else this.#reportLoss(file, await new Replay(this.found.Mocha, runner, project, file, counted).run());
    this.#current = undefined;
    await tabsOf(project, session).endFile();
    this.#reportLoss(file, await (steps ?? apps.get(session))?.close());
  }

  /** Runs a hook or a test where it lives: in Node, or in the page. */
  dispatch(runnable: Runnable, run: (done: Done) => void, done: Done): void {
    const { file, steps } = this.#current ?? {};
    const id = pageIdOf(runnable);
    const began = real();
    // A signal may end the run in mid-step, and Mocha throws on a failure after that.
    const end = (error?: unknown): void => {
      // A plain test keeps Mocha's own figure.
      if (file || attachments.current) includeWaiting(runnable, real() - began, Boolean(error));
      done(this.runner.state === 'stopped' ? error : afterStep(this.runner, runnable, error, file, this.files));
    };
    // A retry's copy of a test is in no suite, and so was not skipped with the rest.
    if (file?.broken && runnable.type === 'test') {
      skip(runnable, file.broken);
      return done();
    }
    if (id === undefined)
      return runInNode(
        runnable,
        {
          app: () => attachedFor(file) ?? this.#app(file),
          settings: () => this.project().settings,
          eager: (file?.kind === 'node' && !file.broken) || attachedFor(file)?.isOpen === true,
        },
        (ran) =>
          run((error) => {
            addToError(error, explainInNode(error, runnable));
            ran(error);
          }),
        end,
      );
    if (file?.broken || !steps) return done();
    void steps.run(runnable, id).then(end);
  }

  /** Fails a freeze or a crash that came when no step was left to fail. */
  #reportLoss({ path, suite, browser, broken }: SpecFile, problem: string | undefined): void {
    if (problem === undefined || broken || this.runner.state === 'stopped') return;
    const message = `The page froze, or ${browser} crashed, after the last step (${problem}). Look for an endless loop in what that step started, or in the app's "pagehide" and "unload" listeners.`;
    this.runner.fail(
      standIn(this.found.Mocha, suite, `end of ${relative('.', path)}`, path),
      new AutowaitError(message),
    );
  }

  #app(file: SpecFile | undefined): OwnApp {
    if (file && file.kind !== 'node')
      throw new AutowaitError(
        `A hook used autowait's Node API while the page spec ${file.path} had the browser. Move that hook into a Node spec.`,
      );
    const project = this.project();
    const session = project.session(file?.browser ?? (project.settings.browser[0] as BrowserName));
    if (!apps.has(session)) apps.set(session, new OwnApp(project, session));
    return apps.get(session) as OwnApp;
  }

  async #fill(): Promise<void> {
    if (this.files.length === 0) return;
    const project = this.project();
    const { settings } = project;
    const browsers = [...new Set(this.files.map(({ browser }) => browser))];
    const paths = [...new Set(this.files.filter(({ kind }) => kind === 'page').map(({ path }) => path))];
    try {
      if (this.files.some(({ kind }) => kind === 'node' || (kind === 'page' && settings.app))) requireApp(settings);
      // These take about as long as each other. A browser's failure is reported where it is awaited.
      if (this.files.some(({ kind }) => kind !== 'node'))
        for (const name of browsers)
          project
            .session(name)
            .start()
            .catch(() => undefined);
      const unbuilt = (error: unknown): undefined => {
        this.problems.push(['autowait could not load the page specs', error]);
      };
      [this.built] = await Promise.all([
        paths.length > 0 ? bundleSpecs(paths, settings.bundle).catch(unbuilt) : undefined,
        project.start(),
      ]);
    } catch (error) {
      this.problems.push(['autowait could not start', error]);
      const reason = new SkipReason('the start of the run', error);
      for (const { suite } of this.files) skipRest(suite, reason);
      return;
    }
    if (this.built) this.problems.push(...buildProblems(this.built, this.files));
    const fillOne = (name: BrowserName): Promise<void> =>
      this.#fillBrowser(project, name).catch(
        (error: unknown) => void this.problems.push([`autowait could not load the specs in ${name}`, error]),
      );
    await Promise.all(browsers.map(fillOne));
    // As in Mocha, nothing runs then.
    if (this.#isRefused) for (const list of LISTS) this.mocha.suite[list] = [];
  }

  async #fillBrowser(project: Project, name: BrowserName): Promise<void> {
    const { found, mocha } = this;
    const { options, suite: root } = mocha;
    const session = project.session(name);
    const filesOf = (kind: SpecFile['kind']): SpecFile[] =>
      this.files.filter((file) => file.browser === name && file.kind === kind);
    for (const file of filesOf('runner')) {
      await session.start();
      const page = new RunnerPage(session, file.path, runnerOptions(file, options, project.settings));
      try {
        const { tests, problems, refusal } = await page.open();
        this.#refuse(file, refusal);
        this.#pages.set(file, { page, tests, total: Math.max(tests.length, problems.length > 0 ? 1 : 0) });
      } catch (error) {
        // A root hook may yet start what the page needs.
        if (root._beforeAll.length > 0) this.#pages.set(file, { page, tests: [], total: 1 });
        else
          this.problems.push([
            `autowait could not run a runner page in ${name}`,
            new AutowaitError(page.locate(messageOf(error))),
          ]);
      }
    }
    if (!this.built) return;
    const { mirrored, problems } = await loadPageFiles({ found, mocha, project }, this.built, filesOf('page'));
    this.problems.push(...problems);
    const isWanted = (title: string): boolean => !options.grep || options.grep.test(title) !== Boolean(options.invert);
    for (const [file, specs] of mirrored) {
      this.#specs.set(file, specs);
      this.#refuse(file, refusalOf(file.suite, options, isWanted));
    }
  }

  #refuse({ path }: SpecFile, reason: string | undefined): void {
    if (!reason) return;
    this.problems.push([`autowait could not load ${relative('.', path)}`, new AutowaitError(reason)]);
    this.#isRefused = true;
  }
}

/** The user's own driver, unless the file needs a browser of ours. */
function attachedFor(file: SpecFile | undefined): AttachedApp | undefined {
  const { current } = attachments;
  return !file || (file.suitsAnyDriver && current?.isOpen) ? current : undefined;
}
