import type { StepFacts } from '../../core/protocol/index.js';
import { emptyNotes } from '../../core/protocol/notes.js';
import { LifeCycle } from '../../core/steps/life-cycle.js';
import type { Done, Runnable } from '../../core/steps/mocha.js';
import type { Looks, Outcome, Step, StepApp } from '../../core/steps/step.js';
import { AutowaitError, FatalError, messageOf } from '../../core/text/errors.js';
import { TestStarts } from '../../core/steps/fresh-app.js';
import { restartApp } from '../../helpers/session.js';
import type { Runtime } from '../../helpers/page/runtime.js';
import { timers } from '../process/time.js';
import { runTask } from '../session/tasks.js';
import type { Settings } from '../settings/types.js';
import { wrapped } from './commands.js';
import type { DriverApp } from './driver-app.js';
import { runningFile } from './running-file.js';
import { asSpecCode, type SpecHooks } from './spec-code.js';

/** Where a step runs. Each is made only if the step asks for it, so that plain tests start nothing. */
export interface StepEnvironment {
  app(): DriverApp;
  settings(): Settings;
  /** Whether the step is known to need the browser. */
  eager: boolean;
  begin?: StepApp['begin'];
}

/** The app of one step that runs in Node. */
export class NodeStepApp implements StepApp {
  readonly timers = timers;
  isUsed: boolean;

  constructor(private readonly environment: StepEnvironment) {
    this.isUsed = environment.eager;
  }

  get settings(): Settings {
    return this.environment.settings();
  }

  get looks(): Looks | undefined {
    const app = this.use();
    return app.isOpen && app.hasSecondLook ? app.looks : undefined;
  }

  use(): DriverApp {
    const app = this.environment.app();
    if (!this.isUsed) app.looks.begin();
    this.isUsed = true;
    return app;
  }

  async prepare({ runnable }: Step, followsFailure: boolean): Promise<boolean> {
    const app = this.use();
    const wasOpen = app.isOpen;
    await runningFile.ending;
    // A hook may be the one to start the app's server.
    await app.open(runnable.type === 'test');
    if (!wasOpen) testStarts.opened();
    if (this.settings.isolate === 'test' && testStarts.needsRestart(runnable) && app.isOpen) {
      await restartApp();
      return true;
    }
    // To ask the page costs a round trip, and any other step has left it settled.
    return wasOpen && followsFailure;
  }

  begin(step: Step): (() => void) | undefined {
    if (this.isUsed) this.use().looks.begin();
    return this.environment.begin?.(step);
  }

  async settle(): Promise<void> {
    const app = this.use();
    if (app.isOpen) await app.settler.settle({ begins: true });
  }

  async gather(step: Step): Promise<StepFacts> {
    const app = this.use();
    const { isOpen, settler } = app;
    try {
      if (step.error && isOpen && !(step.error instanceof FatalError))
        await settler.collect({ explain: true, reads: app.reads });
    } catch (fatal) {
      step.error = fatal;
    }
    // The same error object can fail several steps, and each has its own story.
    if (step.error instanceof FatalError) step.error = new FatalError(step.error.message);
    const facts = settler.takeFacts();
    app.reads.length = 0;
    for (const hint of step.error ? app.hintsFor(step) : []) (facts.notes ??= emptyNotes()).hints.push(hint);
    return facts;
  }

  async report({ runnable }: Step, { error, failed, ...facts }: Outcome): Promise<void> {
    const { title, parent: suite, file = '', duration = 0 } = runnable;
    const record = {
      title,
      suite,
      file,
      duration,
      error: failed ? messageOf(error) : undefined,
      stack: (error as Error | undefined)?.stack,
    };
    (await this.use().report(record, facts))(error);
  }
}

const testStarts = new TestStarts();

/** The steps of this process. The helpers are plain imports, so they find the running step here. */
export const steps = new LifeCycle<NodeStepApp>();

export function runInNode(
  runnable: Runnable,
  environment: StepEnvironment,
  body: (done: Done) => void,
  done: Done,
): void {
  runningFile.enter(runnable);
  const app = new NodeStepApp(environment);
  const hooks = (): SpecHooks | undefined =>
    steps.current?.app === app && steps.current.isRunning ? environment.app() : undefined;
  const run = (end: Done): void => wrapped(() => (app.isUsed ? asSpecCode(hooks, () => body(end)) : body(end)));
  steps.run(runnable, app, run, ({ error }) => done(error));
}

export function currentStep(what: string): Step<NodeStepApp> {
  if (steps.current) return steps.current;
  throw new AutowaitError(
    `${what} was used outside a hook or a test, where there is no browser. Move it into one, await it there, and run Mocha with --require autowait.`,
  );
}

export const nodeRuntime: Runtime = {
  steps,
  timers,
  settings: (helper) => currentStep(helper).app.settings,
  awaitsConditions: true,
  page: (helper) => currentStep(helper).app.use(),
  requireStep: currentStep,
  task: (name, args) => runTask(currentStep('task()').app.settings, name, args),
  async refresh() {
    const app = steps.current?.app.isUsed ? steps.current.app.use() : undefined;
    return (app?.isSeenRead || app?.setup.stubs.some(({ handler }) => handler)) && app.settler.collect({});
  },
};
