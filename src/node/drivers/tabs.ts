import { type PageSetup, TAB_OPENING, type TabRequest } from '../../core/protocol/index.js';
import { appUrl } from '../../core/protocol/paths.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import type { TabsReport } from '../../helpers/page/other-tabs.js';
import type { Driver, TabDriver } from '../browsers/driver.js';
import { probeScript } from '../host/assets.js';
import { real, sleep } from '../process/time.js';
import type { Project } from '../session/project.js';
import { resetWindow } from '../session/reset.js';
import { Session } from '../session/session.js';
import { unwrapped } from './commands.js';
import { TabApp } from './tab-app.js';

const CLOSED = 'This tab is closed: by close(), by the app, or because its spec file has ended. Open another.';

/** The page beside which the tabs are. */
interface Opener {
  project(): Project;
  driver(): Driver;
  urlOf(path?: string): string;
  /** Set for a browser of ours. */
  session?: Session;
}

/** Over all files, so that a tab which is kept from an earlier one is never taken for a new one. */
let lastId = 0;

/** Carries out what a spec asks of other tabs. */
export class Tabs {
  /** What a Node spec has set up. The host gives it to each tab of its browser, so they must hear of changes. */
  setup: PageSetup | undefined;
  readonly #apps = new Map<number, TabApp>();
  readonly #separate = new WeakSet<TabApp>();
  /** Those that the spec has opened, and those that were there before the app could open any. */
  readonly #notSeen = new WeakSet<TabDriver>();
  readonly #seen: number[] = [];

  constructor(private readonly opener: Opener) {}

  ask(request: TabRequest): Promise<unknown> {
    return unwrapped(() => this.#answer(request));
  }

  /** The tabs that are open now are the suite's own. */
  async ignoreOpen(): Promise<void> {
    for (const driver of (await this.#others()) ?? []) this.#notSeen.add(driver);
  }

  async endFile(): Promise<void> {
    const opened = [...this.#apps].filter(([id]) => !this.#seen.includes(id));
    for (const { driver } of this.#apps.values()) this.#notSeen.add(driver);
    this.#apps.clear();
    this.#seen.length = 0;
    this.setup = undefined;
    // Its browser may be gone already.
    for (const [, { driver }] of opened) await unwrapped(() => driver.close()).catch(() => undefined);
  }

  async #answer(request: TabRequest): Promise<unknown> {
    if (request.do === 'list') return request.isExpected ? this.#awaitNew() : this.#list();
    if (request.do === 'settle') return this.#settle();
    if (request.do === 'open') return this.#open(request.separate);
    if (request.do === 'check' || request.do === 'close') await this.#list();
    const app = this.#apps.get(request.tab);
    if (request.do === 'close') return this.#close(app);
    if (!app || (request.do === 'check' && !app.isOpen)) throw new AutowaitError(CLOSED);
    if (request.do === 'run') return app.call(request.call);
    if (request.do === 'screenshot') return app.screenshot(request.text);
    if (request.do === 'check') return undefined;
    app.settler.act();
    if (request.do === 'input') return app.input(request.actions);
    return request.do === 'upload'
      ? app.upload(request.paths)
      : app.navigate(app.urlOf('text' in request ? request.text : ''));
  }

  /** A driver hears of a tab some time after the page has asked for it. */
  async #awaitNew(): Promise<number[]> {
    const [count, deadline] = [this.#seen.length, real() + TAB_OPENING];
    while ((await this.#list()).length === count && real() < deadline) await sleep(10);
    return [...this.#seen];
  }

  async #list(): Promise<number[]> {
    const drivers = await this.#others();
    if (!drivers) return [...this.#seen];
    const apps = [...this.#apps.values()];
    for (const app of apps) app.isOpen &&= this.#separate.has(app) || drivers.includes(app.driver);
    for (const driver of drivers)
      if (!this.#notSeen.has(driver) && !apps.some((app) => app.driver === driver)) this.#seen.push(this.#add(driver));
    return [...this.#seen];
  }

  /** Gives nothing if the spec has closed the window that WebDriver is in. */
  #others(): Promise<TabDriver[] | undefined> {
    return this.opener
      .driver()
      .otherTabs()
      .catch(() => undefined);
  }

  async #settle(): Promise<TabsReport> {
    const report: TabsReport = { activity: '', errors: [], failedRequests: [] };
    for (const [id, app] of [...this.#apps].filter(([, { isOpen }]) => isOpen)) {
      const { settler, state } = app;
      if (this.setup?.revision && !this.#separate.has(app))
        state.setup = { answers: [], ...this.setup, revision: this.setup.revision + 1 };
      // Whatever has been done may have reached its server.
      settler.hasTold = true;
      await settler.settle({ owesFrame: true }).catch((error: unknown) => {
        throw new AutowaitError(`In another tab: ${messageOf(error)}`);
      });
      const { errors = [], failedRequests = [] } = settler.takeFacts().notes ?? {};
      report.activity += `${id}:${settler.activity} `;
      report.errors.push(...errors);
      report.failedRequests.push(...failedRequests);
    }
    return report;
  }

  async #open(separate: boolean): Promise<number> {
    const { session } = this.opener;
    const { settings } = this.opener.project();
    if (separate && session) return this.#openBrowser(new Session(session.name, settings));
    const driver = await this.opener.driver().openTab(separate);
    this.#notSeen.add(driver);
    const id = this.#add(driver, separate);
    if (session) await driver.resize(settings.viewport);
    else await driver.preload(probeScript(settings));
    return id;
  }

  /** WebDriver has no other way to a second set of cookies. */
  async #openBrowser(session: Session): Promise<number> {
    const close = (): Promise<void> => session.stop();
    try {
      const driver = Object.assign(await session.start(), { close });
      await resetWindow(session);
      return this.#add(driver, true, (path) => appUrl(path, session.origin, session.host.config));
    } catch (error) {
      await close();
      throw error;
    }
  }

  #add(driver: TabDriver, separate = false, urlOf = this.opener.urlOf): number {
    const app = new TabApp(this.opener.project(), driver, urlOf);
    if (separate) this.#separate.add(app);
    this.#apps.set(++lastId, app);
    return lastId;
  }

  async #close(app: TabApp | undefined): Promise<void> {
    if (!app?.isOpen) return;
    app.isOpen = false;
    await app.driver.close();
  }
}

const bySession = new WeakMap<Session, Tabs>();

/** Those of a browser of ours. */
export function tabsOf(project: Project, session: Session): Tabs {
  const tabs =
    bySession.get(session) ??
    new Tabs({
      project: () => project,
      driver: () => session.browser as Driver,
      urlOf: (path) => appUrl(path, session.origin, session.host.config),
      session,
    });
  bySession.set(session, tabs);
  return tabs;
}
