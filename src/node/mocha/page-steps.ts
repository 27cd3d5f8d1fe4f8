import type { StepFacts, StepRequest } from '../../core/protocol/index.js';
import { addToError, unpackError } from '../report/errors.js';
import type { PageSpecs } from '../session/page-specs.js';
import type { Project } from '../session/project.js';
import { FatalError, messageOf } from '../../core/text/errors.js';
import { applyOptions, failLate, type Runnable } from '../../core/steps/mocha.js';
import { mergeNotes } from '../../core/protocol/notes.js';
import type { SpecFile } from './files.js';
import { pageIdOf } from './mirror.js';

/** Runs the mirrored steps of one page spec file, in the page. */
export class PageSteps {
  #isOpen = false;

  constructor(
    private readonly project: Project,
    private readonly specs: PageSpecs,
    private readonly file: SpecFile,
  ) {}

  /** Gives the step's error, if it failed. */
  async run(runnable: Runnable, id: number): Promise<unknown> {
    const { project, specs, file } = this;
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
        const opened = await specs.open();
        facts = opened;
        if (opened.error) error ??= unpackError(opened.error, locate);
        // No step can work on a page of another origin.
        if (opened.error?.message.startsWith('The app left')) error = new FatalError(messageOf(error));
      }
      if (!error) {
        const test = runnable.type === 'hook' ? runnable.ctx?.currentTest : undefined;
        const result = await specs.step({ id, retry: runnable.currentRetry(), currentTest: describeTest(test) });
        facts = {
          notes: mergeNotes(facts.notes, result.notes),
          skipped: result.skipped,
          underWay: result.underWay,
          secondLook: result.secondLook,
          withoutWaiting: result.withoutWaiting,
          waited: facts.waited + result.waited,
        };
        applyOptions(Object.assign(runnable, { duration: result.duration, pending: result.pending }), result);
        if (test && result.currentTest) applyOptions(test, result.currentTest);
        if (result.error) error = unpackError(result.error, locate);
      }
    } catch (thrown) {
      error = new FatalError(messageOf(thrown));
    }
    const { title, parent: suite, duration = 0 } = runnable;
    const record = {
      ...facts,
      title,
      suite,
      file: file.path,
      duration,
      error: error ? messageOf(error) : undefined,
      locate,
    };
    addToError(error, await project.report(project.session(file.browser), record));
    runnable.callback = failLate;
    return error;
  }

  /** Tells what went wrong, if the browser froze or crashed after the last step. */
  async close(): Promise<string | undefined> {
    if (!this.#isOpen) return undefined;
    await this.specs.close();
    return this.project.session(this.file.browser).browser ? undefined : 'it stopped answering as the app was closed';
  }
}

function describeTest(test: Runnable | undefined): StepRequest['currentTest'] {
  const id = pageIdOf(test);
  if (!test || id === undefined) return undefined;
  return {
    id,
    retry: test.currentRetry(),
    state: test.state,
    duration: test.duration,
    error: test.err ? messageOf(test.err) : undefined,
  };
}
