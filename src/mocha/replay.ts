import { relative } from 'node:path';
import type { RunnerEvent } from '../protocol.js';
import { addToError, unpackError } from '../report/errors.js';
import type { Project } from '../session/project.js';
import type { RunnerPage } from '../session/runner-page.js';
import { AutowaitError } from '../shared/errors.js';
import type { MochaClass, Runnable, Runner, Suite } from '../shared/mocha.js';
import { addSuite, type SpecFile, standIn } from './files.js';
import { SkipReason } from './skipping.js';

/** Plays a runner page's events to Node's runner, as if its tests ran here. */
export class Replay {
  #suite: Suite;
  #test: Runnable | undefined;
  #explanation = '';
  #reported = 0;
  readonly #page: RunnerPage;
  readonly #total: number;

  constructor(
    private readonly Mocha: MochaClass,
    private readonly runner: Runner,
    private readonly project: Project,
    private readonly file: SpecFile,
    { page, total }: { page: RunnerPage; total: number },
  ) {
    this.#page = page;
    this.#total = total;
    this.#suite = file.suite;
  }

  async run(): Promise<void> {
    const { project, file } = this;
    const page = this.#page;
    if (file.broken) return this.#skipRest(file.broken);
    try {
      const { problems } = await page.open();
      if (problems.length > 0) this.#fail(new AutowaitError(page.locate(problems.join('\n'))));
      await page.run({
        event: (event) => this.#play(event),
        coverage: ({ json }) => project.reports.coverage?.add(json),
        stepEnded: async (step) => {
          const record = { ...step, suite: this.#suite, file: file.path, locate: page.locate };
          const explanation = await project.report(project.session(file.browser), record);
          if (explanation) this.#explanation = explanation;
        },
      });
    } catch (error) {
      const title = this.#test ? `"${this.#test.title}"` : `the runner page ${relative('.', file.path)}`;
      this.#fail(error);
      file.broken = new SkipReason(title, error);
      this.#skipRest(file.broken);
    }
    this.#leaveSuites(0);
    await page.close();
  }

  /** Reports the tests that the page did not get to. */
  #skipRest(reason: SkipReason): void {
    this.#leaveSuites(0);
    if (this.runner.failures > 0 && this.file.suite.bail()) return;
    for (let number = this.#reported + 1; number <= this.#total; number++) {
      const title = `test ${number} of ${relative('.', this.file.path)}`;
      this.#test = Object.assign(this.#addTest(title), { err: reason });
      this.#play({ type: 'pending', title });
    }
  }

  /** The titles of the suites that are open, outermost first. */
  get #path(): string[] {
    const titles: string[] = [];
    for (let suite = this.#suite; suite !== this.file.suite; suite = suite.parent as Suite) titles.unshift(suite.title);
    return titles;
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
    if (event.type === 'suite')
      return void runner.emit('suite', (this.#suite = addSuite(Mocha, this.#suite, event.title, file.path)));
    if (event.type === 'suite end') {
      runner.emit('suite end', this.#suite);
      this.#suite = this.#suite.parent as Suite;
      this.#test = undefined;
      return;
    }
    if (event.type === 'fail' && event.hook) {
      const hook = Object.assign(standIn(Mocha, this.#suite, event.title, file.path), { duration: event.duration });
      return runner.fail(hook, this.#errorOf(event));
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

  #end(test: Runnable): void {
    this.#reported++;
    this.runner.emit('test end', test);
  }

  #addTest(title: string): Runnable {
    const test = Object.assign(new this.Mocha.Test(title, () => {}), { file: this.file.path, body: '' });
    this.#suite.addTest(test);
    return test;
  }

  #errorOf(event: RunnerEvent & { type: 'fail' }): Error {
    const error = unpackError(event.error, this.#page.locate);
    addToError(error, this.#explanation);
    this.#explanation = '';
    return error;
  }
}
