import type { Browser as WebdriverioBrowser } from 'webdriverio';
import { type Timeouts, type WebDriver, WebDriverError } from '../browsers/webdriver.js';
import { real } from '../process/time.js';
import type { StepFacts } from '../../core/protocol/index.js';
import { isUp, requireApp, requireUp } from '../session/app-server.js';
import { fetchInPage, probeOtherOrigins } from '../session/injected.js';
import type { Project } from '../session/project.js';
import { resetWindow } from '../session/reset.js';
import type { Session } from '../session/session.js';
import { tidyWindows } from '../session/windows.js';
import { FatalError, messageOf } from '../../core/text/errors.js';
import { emptyNotes } from '../../core/protocol/notes.js';
import { appUrl } from '../../core/protocol/paths.js';
import type { NodeApp } from './app.js';
import { type Attachment, attachTo } from './webdriverio.js';
import { RemoteLooks } from './looks.js';
import { Settler } from './settler.js';
import { FileTraffic } from './file-state.js';
import { steps } from './steps.js';

/** Errors that say nothing about the health of the browser. */
const ORDINARY =
  /^(no such|stale|element|invalid (argument|selector|element)|move target|javascript error|unexpected alert)/;

/** The app in a browser that we started, with WebdriverIO attached to it. */
export class OwnApp implements NodeApp {
  readonly settler: Settler;
  readonly looks: RemoteLooks | undefined;
  readonly traffic: FileTraffic;
  isOpen = false;
  /** Whether this file has called `session()`. */
  hasLogin = false;
  #attached: Attachment | undefined;
  /** The tab whose pages of other origins get the probe. */
  #probedTab: string | undefined;
  #beginning: Promise<void> | undefined;
  #connecting: Promise<WebdriverioBrowser> | undefined;
  #opening: Promise<void> | undefined;
  #fatal: FatalError | undefined;

  constructor(
    private readonly project: Project,
    readonly session: Session,
  ) {
    this.traffic = new FileTraffic(session.host, (url) => this.asOurs(() => fetchInPage(this.#driver, url)));
    this.settler = new Settler(
      {
        executeAsync: (script, args, timeout) => this.#executeAsync(script, args, timeout),
        hasDialog: () => this.#driver.hasDialog(),
        toFront: () => session.browser?.toFront(),
        check: (error) => this.check(error),
        abortedNavigations: session.abortedNavigations,
        traffic: this.traffic,
        onCoverage: (json) => project.reports.coverage?.add(json),
      },
      session.settings,
    );
    this.looks = session.settings.secondLook ? new RemoteLooks(this.settler) : undefined;
  }

  get browser(): WebdriverioBrowser | undefined {
    return this.#attachment?.client;
  }

  get allowance(): number {
    return this.#attachment?.timeouts.allowance ?? 0;
  }

  get #attachment(): Attachment | undefined {
    return this.#attached?.to === this.session.browser ? this.#attached : undefined;
  }

  get #driver(): WebDriver {
    if (!this.session.browser) throw this.#fatal ?? new FatalError('The browser is gone.');
    return this.session.browser.driver;
  }

  async connect(): Promise<WebdriverioBrowser> {
    if (this.#fatal) throw this.#fatal;
    if (this.browser) return this.browser;
    this.#connecting ??= this.#attach().finally(() => {
      this.#connecting = undefined;
    });
    return this.#connecting;
  }

  async open(required: boolean): Promise<void> {
    await this.connect();
    await (this.#beginning ??= this.#begin());
    const app = requireApp(this.session.settings);
    if (this.#opening || required || (await isUp(app)))
      await (this.#opening ??= requireUp(app).then(() => this.#openStartPage()));
  }

  /** Ends a spec file. Tells what went wrong, if the browser froze or crashed after the last step. */
  async close(): Promise<string | undefined> {
    const { session, isOpen } = this;
    const hasBegun = this.#beginning !== undefined;
    const fatal = this.#fatal;
    this.traffic.clear();
    this.isOpen = false;
    this.hasLogin = false;
    this.#beginning = this.#opening = this.#fatal = undefined;
    // The spec may have caught the error.
    if (!hasBegun || !session.browser) return fatal?.message.split('. ')[0];
    let lost: string | undefined;
    if (isOpen && session.settings.coverage)
      lost = await this.settler.collect({ coverage: true }).then(() => undefined, messageOf);
    const overrides = this.#attachment?.overrides;
    lost ??= await tidyWindows(session, async () => overrides?.undo());
    this.#fatal = undefined;
    return lost;
  }

  urlOf(path: string): string {
    return appUrl(path, this.session.origin, this.session.host.config.basePath);
  }

  screenshot(name: string): Promise<string> {
    return this.session.screenshot(name);
  }

  async check(error: unknown): Promise<void> {
    if (this.#fatal) throw this.#fatal;
    const { code = (error as Error).name } = error as { code?: string };
    if (ORDINARY.test(code)) return;
    const began = real();
    const answer =
      code === 'no answer'
        ? error
        : await this.asOurs(() => this.#driver.execute('return 0', [], 2000)).then(
            () => undefined,
            (failure: unknown) => failure,
          );
    const verdict = (answer as { code?: string } | undefined)?.code;
    if (!verdict || (ORDINARY.test(verdict) && !/crash|closed/.test(messageOf(answer)))) return;
    if (
      verdict.startsWith('no such window') &&
      (await this.#driver.send('GET', '/window/handles').then(
        () => true,
        () => false,
      ))
    )
      return;
    const isFrozen = /no answer|timeout/.test(verdict);
    this.#fatal = await this.session.diagnose(
      isFrozen ? Math.round(Math.max(real() - began, Number(/\d+/.exec(messageOf(answer))?.[0]) || 0)) : undefined,
    );
    throw this.#fatal;
  }

  report(record: Parameters<NodeApp['report']>[0], facts: StepFacts): Promise<string> {
    const unmatched = record.error === undefined ? undefined : this.traffic.unmatched;
    if (unmatched) (facts.notes ??= emptyNotes()).hints.push(unmatched);
    return this.project.report(this.session, { ...record, ...facts });
  }

  async #attach(): Promise<WebdriverioBrowser> {
    requireApp(this.session.settings);
    const [attachment] = await Promise.all([attachTo(this.session, () => this.urlOf('/')), this.project.start()]);
    attachment.client.on('command', () => {
      if (this.looks) this.looks.hasRead = true;
    });
    this.#attached = attachment;
    this.#probedTab = undefined;
    return attachment.client;
  }

  /** Sets the browser up ahead of a file's first command, so that nothing of ours comes after one of the spec's. */
  async #begin(): Promise<void> {
    if (!this.#attachment) return;
    const { settings, origin } = this.session;
    const { to, timeouts } = this.#attachment;
    try {
      await to.keepRendering(true);
      await to.fitWindow();
      await timeouts.begin(settings.capabilities.timeouts as Partial<Timeouts> | undefined);
      if (this.#probedTab === to.home) return;
      this.#probedTab = to.home;
      await probeOtherOrigins(to, settings, origin);
    } catch (error) {
      await this.check(error);
      throw error;
    }
  }

  async #openStartPage(): Promise<void> {
    const { session } = this;
    await this.asOurs(async () => {
      await resetWindow(session);
      const url = new URL(session.host.config.startPath, this.urlOf('/')).href;
      // A change of the hash alone would load nothing.
      if (url.includes('#')) await this.#driver.send('POST', '/url', { url: 'about:blank' });
      this.isOpen = true;
      await this.#driver
        .send('POST', '/url', { url }, session.settings.timeout + 2000)
        .catch((error: unknown) => this.check(error));
    });
    await this.settler.settle({ begins: true });
    steps.secondLooks.appActed(real());
  }

  /** Runs commands of ours, which are not to be cut short by the spec's time-outs. */
  async asOurs<T>(work: () => Promise<T>): Promise<T> {
    return this.#attachment ? this.#attachment.timeouts.setAside(work) : work();
  }

  async #executeAsync(script: string, args: unknown[], timeout: number): Promise<unknown> {
    // Under another behaviour than ours, the driver would answer the spec's dialog to run our script.
    if (this.session.settings.capabilities.unhandledPromptBehavior && (await this.#driver.hasDialog()))
      throw new WebDriverError('unexpected alert open', 'a dialog is open');
    return this.asOurs(() => this.#driver.send('POST', '/execute/async', { script, args }, timeout));
  }
}
