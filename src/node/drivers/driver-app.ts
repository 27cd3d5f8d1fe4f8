import type { StepFacts } from '../../core/protocol/index.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import type { NodeApp } from './app.js';
import { unwrapped } from './commands.js';
import { RemoteLooks } from './looks.js';
import { Settler } from './settler.js';
import { within } from '../process/time.js';
import { cameraOf, save, screenshotPath } from '../report/screenshots.js';
import type { Project } from '../session/project.js';
import type { Adapter } from '../attach/adapter.js';

const LATE = Symbol('late');
const GONE =
  /invalid session|valid session ID|ECONNREFUSED|crashed|disconnected|has been closed|(Connection|Session|Target) closed/i;
const NOT_OURS =
  'This suite has attached its own driver, so autowait starts no browser. Use that driver in place of "browser" and visit().';

/** The app in a browser that the user's own driver has started. No host stands in front of it. */
export class AttachedApp implements NodeApp {
  readonly settler: Settler;
  readonly looks: RemoteLooks | undefined;
  readonly browser = undefined;
  #isLost = false;

  constructor(
    private readonly project: () => Project,
    private readonly adapter: Adapter,
  ) {
    const { settings } = project();
    this.settler = new Settler(
      {
        executeAsync: (script, args, timeout) => unwrapped(() => this.#executeAsync(script, args, timeout)),
        hasDialog: () => unwrapped(() => adapter.hasDialog()),
        check: (error) => this.check(error),
        abortedNavigations: undefined,
        onCoverage: (json) => project().reports.coverage?.add(json),
      },
      settings,
    );
    this.looks = settings.secondLook ? new RemoteLooks(this.settler) : undefined;
  }

  get isOpen(): boolean {
    return !this.#isLost && this.adapter.isOpen;
  }

  connect(): never {
    throw new AutowaitError(NOT_OURS);
  }

  async open(): Promise<void> {}

  urlOf(path: string): string {
    return path;
  }

  async screenshot(name: string): Promise<string> {
    const path = screenshotPath(name);
    return save(path, await this.#takeScreenshot());
  }

  async check(error: unknown): Promise<void> {
    if (error instanceof AutowaitError) throw error;
    if (!GONE.test(messageOf(error)) || !this.adapter.isOpen) return;
    this.#isLost = true;
    throw error;
  }

  report(record: Parameters<NodeApp['report']>[0], facts: StepFacts): Promise<string> {
    const browser = this.isOpen ? cameraOf(() => this.#takeScreenshot()) : undefined;
    return this.project().reports.step({ ...record, ...facts, faults: [], browser, browserName: this.adapter.name });
  }

  async #executeAsync(script: string, args: unknown[], timeout: number): Promise<unknown> {
    const { adapter } = this;
    if (!this.isOpen) throw new Error('no such window');
    // By default, WebDriver would dismiss the spec's dialog to run our script.
    if (await adapter.hasDialog()) throw new Error('unexpected alert');
    const answer = await within<unknown>(timeout, adapter.executeAsync(script, args), () => LATE);
    if (answer !== LATE) return answer;
    if (await adapter.hasDialog()) throw new Error('unexpected alert');
    this.#isLost = true;
    throw new AutowaitError(
      `The page gave no sign of life for ${Math.round(timeout)} ms. Look for an endless loop in the app, or a dialog that nothing answers. It is waited for no more.`,
    );
  }

  #takeScreenshot(): Promise<Buffer> {
    return unwrapped(() => this.adapter.screenshot());
  }
}
