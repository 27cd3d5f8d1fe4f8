/** Runs the loaded suite again and again, for `autowait hunt`. */
import type { Order, Part } from '../../core/protocol/index.js';
import type { MochaClass, Runnable, Runner } from '../../core/steps/mocha.js';
import { Parts } from '../../core/steps/parts.js';
import { messageOf } from '../../core/text/errors.js';
import { CODE_BASE } from '../hunt/command.js';
import { Hunt } from '../hunt/hunt.js';
import { describeOutcome, exitCodeOf } from '../hunt/report.js';
import type { Failure, Trial, Trials } from '../hunt/trials.js';
import { notice } from '../process/notice.js';
import { real } from '../process/time.js';
import type { StepRecord } from '../report/reports.js';
import type { Project } from '../session/project.js';
import { HUNT_VARIABLE } from '../settings/index.js';
import type { BrowserName } from '../settings/types.js';
import { nameOf } from './order.js';
import type { Run } from './run.js';

const LEVELS = ['debug', 'log', 'info', 'warn', 'error'] as const;

/** Hunts, prints the report, and sets the exit code. */
export async function hunt(Mocha: MochaClass, run: Run, project: Project): Promise<void> {
  const exit = (code: number): unknown => process.on('exit', () => Reflect.set(process, 'exitCode', CODE_BASE + code));
  const trials = new MochaTrials(Mocha, run, project);
  const problems = run.problems.map(([title, error]) => `${title}: ${messageOf(error)}`);
  if (trials.suites.length === 0 && problems.length === 0)
    problems.push('There are no page specs, Node specs or plain tests to hunt in.');
  if (problems.length > 0) {
    notice(problems.join('\n'));
    return void exit(2);
  }

  const budget = project.settings.huntBudget / 1000;
  const began = real();
  notice(`Hunting for up to ${budget} s. To change that: --autowait-hunt-budget=${2 * budget}s`);
  const search = new Hunt(trials, project.settings.huntBudget, (progress) =>
    notice(`${String(Math.round((real() - began) / 1000)).padStart(3)} s, run ${trials.count + 1}: ${progress}`),
  );
  const { outcome } = search;
  const print = (): unknown =>
    process.stdout.write(`\n${describeOutcome(outcome, JSON.parse(process.env[HUNT_VARIABLE] ?? '[]'))}\n`);
  const onInterrupt = (): void => {
    outcome.left.push('The rest, since it was interrupted.');
    print();
  };
  process.once('SIGINT', onInterrupt);
  // What the tests log would come once for each run.
  const own = { ...console };
  for (const level of LEVELS) console[level] = (): void => {};
  await search.run().finally(() => Object.assign(console, own));
  process.off('SIGINT', onInterrupt);
  if (run.files.some(({ kind }) => kind === 'runner')) outcome.left.push('Runner pages, which it cannot hunt in.');
  print();
  exit(exitCodeOf(outcome));
}

class MochaTrials implements Trials {
  readonly suites: Trials['suites'];
  count = 0;
  readonly #parts: Parts;
  readonly #filter: Pick<Runner, '_grep' | '_invert'>;

  constructor(
    private readonly Mocha: MochaClass,
    private readonly loaded: Run,
    private readonly project: Project,
  ) {
    const { suite: root, _grep, _invert = false } = loaded.runner;
    if (root.hasOnly?.()) root.filterOnly?.();
    this.#filter = { _grep, _invert };
    this.#parts = new Parts(root, nameOf);
    const isRun = (test: Runnable): boolean => !test.isPending?.() && _grep.test(test.fullTitle()) !== _invert;
    this.suites = this.#parts
      .list()
      .map((part) => ({ ...part, tests: part.tests.filter(isRun).map((test) => test.fullTitle()) }))
      .filter(({ tests }) => tests.length > 0);
  }

  get canRestart(): boolean {
    return this.project.ownsServer;
  }

  async run({ parts, late }: Order, afresh: boolean): Promise<Trial> {
    const { Mocha, loaded, project } = this;
    const { settings } = project;
    const root = loaded.mocha.suite;
    const session = project.session(settings.browser[0] as BrowserName);
    const trial: Trial = { failures: [], steps: [], answers: [] };
    this.count++;
    // With it go the page specs' variables.
    session.closePage();
    session.logins.clear();
    if (afresh) await project.restartServer();
    settings.replay = { parts, late };
    session.host.lateAnswers?.plan(late);
    session.host.pages.renewVersion();
    project.reports.divert = (step): void => void trial.steps.push(step);
    for (const file of loaded.files) delete file.broken;
    this.#parts.choose();
    root.reset();
    this.#parts.choose(parts);

    const runner = new Mocha.Runner(root, { cleanReferencesAfterRun: false });
    runner.grep(this.#filter._grep, this.#filter._invert);
    for (const event of ['fail', 'retry'])
      runner.on(event, (step: Runnable, error: unknown) => trial.failures.push(failureOf(step, error, parts)));
    loaded.runner = runner;
    await runner.runAsync();
    runner.dispose();
    return { ...trial, answers: session.host.lateAnswers?.answers ?? [] };
  }

  locate(step: StepRecord, stack: string): Promise<string> {
    return this.project.reports.locate(step, stack);
  }
}

function failureOf(step: Runnable, error: unknown, parts: Part[]): Failure {
  let top = step.parent;
  while (top?.parent && !top.root && !top.parent.root) top = top.parent;
  const file = nameOf(step.ctx?.currentTest?.file ?? step.file ?? top?.file);
  const own = parts.find((part) => part.file === file) ?? (parts[0] as Part);
  const part =
    top && !top.root ? { file, suite: top.title } : { file: own.file, suite: step.type === 'test' ? '' : own.suite };
  return { title: step.fullTitle(), part, message: messageOf(error) };
}
