import type { Browser as WebdriverioBrowser } from 'webdriverio';
import {
  type AbortedNavigation,
  OWN_PATH,
  type PageSetup,
  type ProbeReply,
  type SavedDownload,
  type StepFacts,
  type TabRequest,
} from '../../core/protocol/index.js';
import { appUrl } from '../../core/protocol/paths.js';
import { FatalError, messageOf } from '../../core/text/errors.js';
import type { LoginStore } from '../../helpers/page/page.js';
import { markRead } from '../../helpers/page/reads.js';
import type { Browser } from '../browsers/browser.js';
import { failureOf } from '../browsers/driver.js';
import type { Timeouts } from '../browsers/webdriver.js';
import { real } from '../process/time.js';
import { isUp, requireApp, requireUp } from '../session/app-server.js';
import type { Explain } from '../report/reports.js';
import type { Project } from '../session/project.js';
import { resetWindow } from '../session/reset.js';
import type { Session } from '../session/session.js';
import { tidyWindows } from '../session/windows.js';
import { unwrapped } from './commands.js';
import { DriverApp, type StepSummary } from './driver-app.js';
import { steps } from './steps.js';
import { tabsOf } from './tabs.js';
import { type Attachment, attachTo } from './webdriverio.js';

/** The app in a browser that we started, with WebdriverIO attached to it. */
export class OwnApp extends DriverApp {
  readonly isHosted = true;
  isOpen = false;
  readonly logins: LoginStore = {
    find: async (name) => this.session.logins.find(name),
    save: (name, stored) => this.asOurs(() => this.session.logins.save(name, stored, this.driver)),
    closeApp: () => this.command(() => this.driver.navigate(`${this.session.origin}${OWN_PATH}reset?within`)),
    restoreCookies: (name) => this.asOurs(() => this.session.logins.restoreCookies(name, this.driver)),
  };
  #attached: Attachment | undefined;
  /** The tab whose pages of other origins get the probe. */
  #probedTab: string | undefined;
  #beginning: Promise<void> | undefined;
  #connecting: Promise<WebdriverioBrowser> | undefined;
  #opening: Promise<void> | undefined;
  #fatal: FatalError | undefined;

  constructor(
    protected readonly project: Project,
    private readonly session: Session,
  ) {
    super();
  }

  get hasSecondLook(): boolean {
    return this.settings.secondLook !== false;
  }

  get abortedNavigations(): AbortedNavigation[] {
    return this.session.abortedNavigations;
  }

  get browser(): WebdriverioBrowser | undefined {
    return this.#attachment?.client;
  }

  protected override get allowance(): number {
    return this.#attachment?.timeouts.allowance ?? 0;
  }

  get #attachment(): Attachment | undefined {
    return this.#attached?.to === this.session.browser ? this.#attached : undefined;
  }

  protected get driver(): Browser {
    if (!this.session.browser) throw this.#fatal ?? new FatalError('The browser is gone.');
    return this.session.browser;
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
    await this.endFile();
    this.isOpen = false;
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

  urlOf(path?: string): string {
    return appUrl(path, this.session.origin, this.session.host.config);
  }

  /** Through WebdriverIO, so that the time-outs hold which the spec has set. */
  override async navigate(url: string): Promise<void> {
    const client = await this.connect();
    await this.guard(unwrapped(() => client.url(url)));
  }

  override onReply(reply: ProbeReply): Promise<void> | undefined {
    void super.onReply(reply);
    return reply.isBehind ? this.session.browser?.toFront() : undefined;
  }

  async check(error: unknown): Promise<void> {
    if (this.#fatal) throw this.#fatal;
    const isWell = (problem: unknown): boolean => ['refused', 'dialog'].includes(failureOf(problem));
    if (isWell(error) || failureOf(error) === 'closed') return;
    const { driver } = this.driver;
    const began = real();
    const problemOf = (command: Promise<unknown>): Promise<unknown> =>
      command.then(
        () => undefined,
        (problem: unknown) => problem,
      );
    const answer =
      failureOf(error) === 'silent' ? error : await problemOf(this.asOurs(() => driver.execute('return 0', [], 2000)));
    if (!answer || isWell(answer)) return;
    if (failureOf(answer) === 'closed' && !(await problemOf(driver.send('GET', '/window/handles')))) return;
    const isFrozen = ['silent', 'timed-out'].includes(failureOf(answer));
    this.#fatal = await this.session.diagnose(
      isFrozen ? Math.round(Math.max(real() - began, Number(/\d+/.exec(messageOf(answer))?.[0]) || 0)) : undefined,
    );
    throw this.#fatal;
  }

  report(step: StepSummary, facts: StepFacts): Promise<Explain> {
    return this.project.report(this.session, { ...step, ...facts });
  }

  protected publish(setup: PageSetup): void {
    this.session.host.configure(setup);
  }

  protected askTabs(request: TabRequest): Promise<unknown> {
    return Object.assign(tabsOf(this.project, this.session), { setup: this.setup }).ask(request);
  }

  protected override readDownload(file: SavedDownload): Promise<Uint8Array> {
    return file.id ? this.session.host.downloads.read(file.id) : super.readDownload(file);
  }

  /** They are not to be cut short by the spec's time-outs. */
  protected override async asOurs<T>(work: () => Promise<T>): Promise<T> {
    return this.#attachment ? this.#attachment.timeouts.setAside(work) : work();
  }

  async #attach(): Promise<WebdriverioBrowser> {
    requireApp(this.session.settings);
    const [attachment] = await Promise.all([attachTo(this.session, () => this.urlOf('/')), this.project.start()]);
    attachment.client.on('command', ({ body }) => {
      const { using, value } = (body ?? {}) as { using?: string; value?: string };
      if (using === 'css selector' && value && this.reads.push(value) > 2) this.reads.shift();
      this.noteRead();
      markRead();
    });
    this.#attached = attachment;
    this.#probedTab = undefined;
    return attachment.client;
  }

  /** Sets the browser up ahead of a file's first command, so that nothing of ours comes after one of the spec's. */
  async #begin(): Promise<void> {
    if (!this.#attachment) return;
    const { settings } = this;
    const { to, timeouts } = this.#attachment;
    try {
      await to.keepRendering(true);
      await to.fitWindow();
      await timeouts.begin(settings.capabilities.timeouts as Partial<Timeouts> | undefined);
      if (this.#probedTab === to.home) return;
      this.#probedTab = to.home;
      await this.session.probeOtherOrigins(to);
    } catch (error) {
      await this.check(error);
      throw error;
    }
  }

  async #openStartPage(): Promise<void> {
    const { session } = this;
    await this.asOurs(async () => {
      await resetWindow(session);
      const url = this.urlOf();
      const { driver } = this.driver;
      // A change of the hash alone would load nothing.
      if (url.includes('#')) await driver.send('POST', '/url', { url: 'about:blank' });
      this.isOpen = true;
      await driver
        .send('POST', '/url', { url }, session.settings.timeout + 2000)
        .catch((error: unknown) => this.check(error));
    });
    await this.settler.settle({ begins: true });
    this.settler.forgetSkips();
    steps.secondLooks.appActed(this.looks);
  }
}
