import type { Browser as WebdriverioBrowser } from 'webdriverio';
import {
  type AbortedNavigation,
  type PageSetup,
  PROBE_KEY,
  type SavedDownload,
  type StepFacts,
  type TabRequest,
  DOWNLOAD_LIMITS,
} from '../../core/protocol/index.js';
import type { Step } from '../../core/steps/step.js';
import { AutowaitError, PageError } from '../../core/text/errors.js';
import { type Driver, isLost, type StartedDownload, type Undo } from '../browsers/driver.js';
import { probeScript } from '../host/assets.js';
import { within } from '../process/time.js';
import { cameraOf } from '../report/screenshots.js';
import type { Explain } from '../report/reports.js';
import type { Project } from '../session/project.js';
import { unwrapped } from './commands.js';
import { DriverApp, type StepSummary } from './driver-app.js';
import { runningFile } from './running-file.js';
import { Tabs } from './tabs.js';

const NOT_OURS =
  'This suite has attached its own driver, so autowait starts no browser. Use that driver in place of "browser".';

const OUTWAITED =
  'Since attach(), each action returns only once the app has settled. If this step waited for something that passes, such as a spinner or an event, that may have come and gone by then. Remove that wait, begin it before the action, or wrap the hook or test that acts in withoutWaiting().';

/** The app in a browser that someone else has started. No host stands in front of it. */
export class AttachedApp extends DriverApp {
  readonly isHosted = false;
  readonly abortedNavigations: AbortedNavigation[] = [];
  browser: WebdriverioBrowser | undefined;
  #isLost = false;
  #isInFile = false;
  #hearsOfDownloads = false;
  #removeSetup: Undo | undefined;
  #lastDownload = 0;
  readonly #tabs = new Tabs({
    project: () => this.project,
    driver: () => this.driver,
    urlOf: (path) => this.urlOf(path),
  });
  readonly #downloads = new Map<string, StartedDownload>();

  constructor(
    private readonly currentProject: () => Project,
    protected driver: Driver,
  ) {
    super();
  }

  get hasSecondLook(): boolean {
    return this.settings.secondLook !== false;
  }

  get isOpen(): boolean {
    return !this.#isLost && this.driver.isOpen;
  }

  override get probeScript(): string {
    return probeScript(this.settings, { hearsOfDownloads: this.#hearsOfDownloads });
  }

  /** A handler may only be slow. But one that takes this long is most likely waiting for the test. */
  override get heldRequests(): string[] {
    return this.driver.heldFor?.(this.settings.timeout / 2) ?? [];
  }

  protected get project(): Project {
    return this.currentProject();
  }

  /** Has the driver's later pages get the probe. */
  async install(): Promise<void> {
    this.#isLost = false;
    await unwrapped(async () => {
      this.#hearsOfDownloads = await this.driver.onDownload((download) => this.#hear(download));
      await this.driver.preload(this.probeScript);
      await this.#tabs.ignoreOpen();
    });
  }

  connect(): Promise<WebdriverioBrowser> {
    throw new AutowaitError(NOT_OURS);
  }

  /** What a root `before` hook has set up stays for the whole run, as that hook's other work does. */
  async open(): Promise<void> {
    if (this.#isInFile || !runningFile.isKnown) return;
    const kept = this.setup;
    this.#isInFile = true;
    this.undos.length = 0;
    runningFile.onEnd(async () => {
      this.#isInFile = false;
      await this.#tabs.endFile();
      if (!this.isOpen) return;
      await unwrapped(() => this.endFile(kept));
      if (this.state.unsent) await Promise.all([this.settler.collect({}), this.configuring]);
    });
  }

  urlOf(path = ''): string {
    const base = this.settings.app?.url;
    return base ? new URL(path, base).href : path;
  }

  async check(error: unknown): Promise<void> {
    if (error instanceof AutowaitError) throw error;
    if (!isLost(error) || !this.driver.isOpen) return;
    this.#isLost = true;
    throw error;
  }

  report(step: StepSummary, facts: StepFacts): Promise<Explain> {
    const browser = this.isOpen ? cameraOf(() => unwrapped(() => this.driver.screenshot())) : undefined;
    const app = this.settings.app?.url?.href ?? facts.scene?.url;
    const reach = (url: URL): URL | undefined => (app?.startsWith(`${url.origin}/`) ? url : undefined);
    return this.project.reports.step({ ...step, ...facts, reach, faults: [], browser, browserName: this.driver.name });
  }

  override hintsFor(step: Step): string[] {
    const { error, waits } = step;
    const hints = super.hintsFor(step);
    for (const url of this.heldRequests.slice(0, 1))
      hints.push(`The suite has intercepted ${url} and not answered it, so it was no longer waited for.`);
    const hasTimedOut = error instanceof Error && /time(d )?out/i.test(`${error.name} ${error.message}`);
    if (hasTimedOut && waits && !(error instanceof AutowaitError)) hints.push(OUTWAITED);
    return hints;
  }

  protected publish(setup: PageSetup): void {
    const source = `window[Symbol.for("${PROBE_KEY}")]?.engine.configure(JSON.parse(${JSON.stringify(JSON.stringify(setup))}));`;
    const replace = async (): Promise<void> => {
      const removeLast = this.#removeSetup;
      this.#removeSetup = await this.driver.preload(source);
      await removeLast?.();
    };
    this.delayCommands(Promise.resolve(this.configuring).then(() => unwrapped(replace)));
  }

  protected askTabs(request: TabRequest): Promise<unknown> {
    return this.#tabs.ask(request);
  }

  protected override async runScript(script: string, json: string, timeout: number): Promise<unknown> {
    if (!this.isOpen) throw new PageError('closed', 'its window is closed');
    const late = Symbol('late');
    const answer = await within<unknown>(timeout, super.runScript(script, json, timeout), () => late);
    if (answer !== late) return answer;
    if (await unwrapped(() => this.driver.hasDialog())) return undefined;
    const [held] = this.heldRequests;
    // No script runs while the page's own navigation is held.
    if (held) throw new PageError('not-ready', `the suite has not answered its request for ${held}`);
    this.#isLost = true;
    throw new AutowaitError(
      `The page gave no sign of life for ${Math.round(timeout)} ms. Look for an endless loop in the app, or a dialog that nothing answers. It is waited for no more.`,
    );
  }

  protected override readDownload(file: SavedDownload): Promise<Uint8Array> {
    const known = this.#downloads.get(file.id ?? '');
    return known?.read?.() ?? super.readDownload(known ?? file);
  }

  /** The page itself sees the files that it makes. */
  #hear(download: StartedDownload): void {
    const { url, name } = download;
    if (!url.startsWith('http')) return;
    const id = String(++this.#lastDownload);
    this.#downloads.set(id, download).delete(String(this.#lastDownload - DOWNLOAD_LIMITS.files));
    this.abortedNavigations.push({ urls: [url], certain: true, lacksRedirects: true, file: { id, name } });
  }
}
