import type { Ending, StepFacts, StepRequest, StepResult } from '../../core/protocol/index.js';
import { addToError, unpackError } from '../report/errors.js';
import type { PageSpecs } from '../session/page-specs.js';
import type { Project } from '../session/project.js';
import { FatalError, messageOf, type PageErrorCode } from '../../core/text/errors.js';
import { failLate, optionsOf, type Runnable, type Runner } from '../../core/steps/mocha.js';
import { mergeNotes } from '../../core/protocol/notes.js';
import type { SpecFile } from './files.js';
import { type Mirror, pageIdOf } from './mirror.js';
import { explainInPageSpec } from './mistakes.js';

/** A test can still fail after its end. */
const ENDINGS = ['test end', 'fail'];

/** The page specs of one browser, and what stands for them in Node. */
export interface Mirrored {
  specs: PageSpecs;
  mirror: Mirror;
  /** The user's files that Mocha loads in Node ahead of the specs. */
  setUps: string[];
}

/** Runs the mirrored steps of one page spec file, in the page. */
export class PageSteps {
  #isOpen = false;
  readonly #ended: Ending[] = [];
  readonly #isFiltered: boolean;

  constructor(
    private readonly project: Project,
    private readonly runner: Runner,
    private readonly mirrored: Mirrored,
    private readonly file: SpecFile,
  ) {
    for (const event of ENDINGS) runner.on(event, this.#noteEnd);
    this.#isFiltered = String(runner._grep) !== '/.*/' || runner.suite.hasOnly?.() !== false;
  }

  /** Gives the step's error, if it failed. */
  async run(runnable: Runnable, id: number): Promise<unknown> {
    const { project, file } = this;
    const { specs, mirror, setUps } = this.mirrored;
    const { locate } = specs.bundle;
    let error: unknown;
    let facts: StepFacts = { waited: 0 };
    // Mocha hands an uncaught error in Node to the running step.
    runnable.callback = (uncaught): void => {
      error ??= uncaught;
    };
    runnable.duration = 0;
    try {
      if (!this.#isOpen) {
        this.#isOpen = true;
        const opened = await specs.open(mirror.idOfFile(file.suite));
        facts = opened;
        if (opened.error) error ??= unpackError(opened.error, locate);
        // No step can work on a page of another origin.
        if (opened.error?.fields.code === ('unreachable' satisfies PageErrorCode))
          error = new FatalError(messageOf(error));
      }
      if (!error) {
        const result = await specs.step(this.#requestFor(runnable, id));
        result.facts.notes = mergeNotes(facts.notes, result.facts.notes);
        result.facts.waited += facts.waited;
        facts = result.facts;
        this.#apply(result, runnable);
        if (result.error) error = unpackError(result.error, locate);
      }
    } catch (thrown) {
      error = new FatalError(messageOf(thrown));
    }
    const { title, parent: suite, duration = 0 } = runnable;
    const message = error ? messageOf(error) : undefined;
    const record = Object.assign(facts, {
      title,
      suite,
      file: file.path,
      duration,
      error: message,
      stack: (error as Error | undefined)?.stack,
      locate,
    });
    if (error) addToError(error, explainInPageSpec(error, setUps));
    (await project.report(project.session(file.browser), record))(error);
    runnable.callback = failLate;
    return error;
  }

  /** Tells what went wrong, if the browser froze or crashed after the last step. */
  async close(): Promise<string | undefined> {
    for (const event of ENDINGS) this.runner.removeListener(event, this.#noteEnd);
    if (!this.#isOpen) return undefined;
    await this.mirrored.specs.close();
    return this.project.session(this.file.browser).browser ? undefined : 'it stopped answering as the app was closed';
  }

  readonly #noteEnd = (test: Runnable): void => {
    const { state, pending, err } = test;
    const id = pageIdOf(test);
    if (id !== undefined && test.type === 'test')
      this.#ended.push({ id, state, pending, error: err ? messageOf(err) : undefined });
  };

  #apply({ changes, duration, pending, testError }: StepResult, runnable: Runnable): void {
    const { specs, mirror } = this.mirrored;
    mirror.apply(changes);
    Object.assign(runnable, { duration, pending });
    if (testError) runnable.error?.(unpackError(testError, specs.bundle.locate));
  }

  #requestFor(runnable: Runnable, id: number): StepRequest {
    const test = runnable.type === 'hook' ? runnable.ctx?.currentTest : undefined;
    const testId = pageIdOf(test);
    const { mirror } = this.mirrored;
    mirror.follow(id, runnable);
    if (test && testId !== undefined) mirror.follow(testId, test);
    return {
      id,
      title: runnable.title,
      retry: runnable.currentRetry(),
      currentTest: test && testId !== undefined ? { id: testId, retry: test.currentRetry() } : undefined,
      ended: this.#ended.splice(0),
      options: optionsOf(runnable),
      isFiltered: this.#isFiltered,
    };
  }
}
