import { relative } from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { RunnerEvent } from '../../core/protocol/index.js';
import { tabHandlers } from '../drivers/page-handlers.js';
import { unpackError } from '../report/errors.js';
import type { Explain } from '../report/reports.js';
import type { Project } from '../session/project.js';
import type { RunnerPage } from '../session/runner-page.js';
import { AutowaitError } from '../../core/text/errors.js';
import type { MochaClass, Runnable, Runner, Suite } from '../../core/steps/mocha.js';
import { addSuite, type SpecFile, standIn } from './files.js';
import { SkipReason } from './skipping.js';

/** Plays a runner page's events to Node's runner, as if its tests ran here. */
export class Replay {
  #suite: Suite;
  #test: Runnable | undefined;
  #explain: Explain | undefined;
  /** The tests that are still to come, each as its path of titles. */
  #ahead: string[][];
  readonly #page: RunnerPage;

  constructor(
    private readonly Mocha: MochaClass,
    private readonly runner: Runner,
    private readonly project: Project,
    private readonly file: SpecFile,
    { page, tests }: { page: RunnerPage; tests: string[][] },
  ) {
    this.#page = page;
    this.#ahead = tests;
    this.#suite = file.suite;
  }

  /** Tells what went wrong, if the browser froze or crashed after the last step. */
  async run(): Promise<string | undefined> {
    const { project, file } = this;
    const page = this.#page;
    if (file.broken) {
      this.#skipRest(file.broken);
      return undefined;
    }
    try {
      const { problems, tests } = await page.open();
      this.#ahead = tests;
      if (problems.length > 0) this.#fail(new AutowaitError(page.locate(problems.join('\n'))));
      await page.run({
        ...tabHandlers(project, project.session(file.browser)),
        event: (event) => this.#play(event),
        coverage: ({ json }) => project.reports.coverage?.add(json),
        stepEnded: async (step) => {
          const record = Object.assign(step, { suite: this.#suite, file: file.path, locate: page.locate });
          const explain = await project.report(project.session(file.browser), record);
          if (step.error !== undefined) this.#explain = explain;
        },
      });
    } catch (error) {
      const title = this.#test ? `"${this.#test.title}"` : `the runner page ${relative('.', file.path)}`;
      this.#fail(error);
      file.broken = new SkipReason(title, error);
      this.#skipRest(file.broken);
    }
    this.#leaveSuites(0);
    return page.close();
  }

  /** Reports the tests that the page did not get to. */
  #skipRest(reason: SkipReason): void {
    if (this.runner.failures > 0 && this.file.suite.bail()) return;
    for (const path of this.#ahead) {
      const title = path.at(-1) ?? '';
      this.#enterSuites(path.slice(0, -1));
      this.#test = Object.assign(this.#addTest(title), { err: reason });
      this.#play({ type: 'pending', title });
    }
    this.#leaveSuites(0);
  }

  /** The titles of the suites that are open, outermost first. */
  get #path(): string[] {
    const titles: string[] = [];
    for (let suite = this.#suite; suite !== this.file.suite; suite = suite.parent as Suite) titles.unshift(suite.title);
    return titles;
  }

  #enterSuites(titles: string[]): void {
    const open = this.#path;
    const parting = open.findIndex((title, depth) => title !== titles[depth]);
    const shared = parting === -1 ? open.length : parting;
    this.#leaveSuites(shared);
    for (const title of titles.slice(shared)) this.#play({ type: 'suite', title });
  }

  #leaveSuites(depth: number): void {
    for (let left = this.#path.length - depth; left > 0; left--) this.#play({ type: 'suite end' });
  }

  /** Fails the running test, or the page if there is none. */
  #fail(error: unknown): void {
    const { runner, file } = this;
    if (runner.state === 'stopped') return;
    const test = this.#test;
    runner.fail(test ?? standIn(this.Mocha, this.#suite, `runner page ${relative('.', file.path)}`, file.path), error);
    if (test) this.#end(test);
  }

  #play(event: RunnerEvent): void {
    const { runner, Mocha, file } = this;
    if (runner.state === 'stopped') return;
    if (event.type === 'suite') {
      this.#suite = addSuite(Mocha, this.#suite, event.title, file.path);
      return void runner.emit('suite', this.#suite);
    }
    if (event.type === 'suite end') {
      runner.emit('suite end', this.#suite);
      this.#suite = this.#suite.parent as Suite;
      this.#test = undefined;
      return;
    }
    if (event.type === 'fail' && event.hook) {
      let owner = this.#suite;
      for (let depth = this.#path.length; depth > event.depth; depth--) owner = owner.parent as Suite;
      const hook = Object.assign(standIn(Mocha, owner, event.title, file.path), { duration: event.duration });
      runner.fail(hook, this.#errorOf(event));
      if (runner._opts?.failHookAffectedTests && event.title.startsWith('"before')) this.#failAffected(event);
      return;
    }
    // A retry begins the same test again.
    const test = this.#test?.title === event.title ? this.#test : this.#addTest(event.title);
    this.#test = event.type === 'test' ? test : undefined;
    if (event.type === 'test') return void runner.emit('test', test);
    if (event.type === 'fail') runner.fail(Object.assign(test, { duration: event.duration }), this.#errorOf(event));
    else if (event.type === 'pass') {
      test.slow(event.slow);
      test.currentRetry(event.retry);
      runner.emit('pass', Object.assign(test, { state: 'passed', duration: event.duration }));
    } else if (runner.forbidPending) runner.fail(test, new Error('Pending test forbidden'), true);
    else runner.emit('pending', Object.assign(test, { state: 'pending', pending: true }));
    this.#end(test);
  }

  /** Mocha 12's `--fail-hook-affected-tests`, which the page's own Mocha may be too old for. */
  #failAffected({ title, error }: RunnerEvent & { type: 'fail' }): void {
    const { Mocha, runner, file } = this;
    const around = this.#path;
    const depth = around.length;
    const affected = this.#ahead.filter(
      (path) => path.length > depth && isDeepStrictEqual(path.slice(0, depth), around),
    );
    this.#ahead = this.#ahead.filter((path) => !affected.includes(path));
    const message = `Test skipped due to failure in hook "${title}": ${unpackError(error, this.#page.locate).message}`;
    for (const path of affected) {
      const suite = path.slice(0, -1).reduce((parent, name) => addSuite(Mocha, parent, name, file.path), file.suite);
      const test = this.#addTest(path.at(-1) ?? '', suite);
      runner.emit('test', test);
      runner.fail(test, new AutowaitError(message));
      runner.emit('test end', test);
    }
  }

  #end(test: Runnable): void {
    const path = [...this.#path, test.title];
    // Those ahead of it in the list were dropped by a hook that failed.
    const index = this.#ahead.findIndex((other) => isDeepStrictEqual(other, path));
    this.#ahead = this.#ahead.slice(index + 1);
    this.runner.emit('test end', test);
  }

  #addTest(title: string, suite = this.#suite): Runnable {
    const test = Object.assign(new this.Mocha.Test(title, () => {}), { file: this.file.path, body: '' });
    suite.addTest(test);
    return test;
  }

  #errorOf(event: RunnerEvent & { type: 'fail' }): Error {
    const error = unpackError(event.error, this.#page.locate);
    this.#explain?.(error);
    this.#explain = undefined;
    return error;
  }
}
