import type { Browser as WebdriverioBrowser } from 'webdriverio';
import type { Browser } from '../browser/browser.js';
import { quietly } from '../browser/quietly.js';
import type { WebDriver } from '../browser/webdriver.js';
import { probeScript } from '../host/assets.js';
import { basicAuthorization, portOf } from '../process/ports.js';
import { real } from '../process/time.js';
import type { StepFacts } from '../protocol.js';
import { isUp, requireApp, requireUp } from '../session/app-server.js';
import type { Project } from '../session/project.js';
import { resetWindow } from '../session/reset.js';
import type { Session } from '../session/session.js';
import { tidyWindows } from '../session/windows.js';
import { AutowaitError, FatalError, messageOf } from '../shared/errors.js';
import { appUrl } from '../shared/paths.js';
import type { NodeApp } from './app.js';
import { wrapCommands } from './commands.js';
import { Settler } from './settler.js';
import { aroundCommand } from './steps.js';

/** Errors that say nothing about the health of the browser. */
const ORDINARY =
  /^(no such|stale|element|invalid (argument|selector|element)|move target|javascript error|unexpected alert)/;

/** The app in a browser that we started, with WebdriverIO attached to it. */
export class OwnApp implements NodeApp {
  readonly settler: Settler;
  isOpen = false;
  #attached: { to: Browser; browser: WebdriverioBrowser } | undefined;
  #connecting: Promise<WebdriverioBrowser> | undefined;
  #opening: Promise<void> | undefined;
  #fatal: FatalError | undefined;

  constructor(
    private readonly project: Project,
    private readonly session: Session,
  ) {
    this.settler = new Settler(
      {
        executeAsync: (script, args, timeout) => this.#driver.send('POST', '/execute/async', { script, args }, timeout),
        hasDialog: () =>
          this.#driver.send('GET', '/alert/text').then(
            () => true,
            () => false,
          ),
        check: (error) => this.check(error),
        deadEnds: session.deadEnds,
        onCoverage: (json) => project.reports.coverage?.add(json),
      },
      session.settings,
    );
  }

  get browser(): WebdriverioBrowser | undefined {
    return this.#attached?.to === this.session.browser ? this.#attached?.browser : undefined;
  }

  get #driver(): WebDriver {
    if (!this.session.browser) throw this.#fatal ?? new FatalError('The browser is gone.');
    return this.session.browser.driver;
  }

  async connect(): Promise<WebdriverioBrowser> {
    if (this.#fatal) throw this.#fatal;
    return this.browser ?? (this.#connecting ??= this.#attach().finally(() => (this.#connecting = undefined)));
  }

  async open(required: boolean): Promise<void> {
    await this.connect();
    const app = requireApp(this.session.settings);
    if (this.#opening || required || (await isUp(app)))
      await (this.#opening ??= requireUp(app).then(() => this.#openStartPage()));
  }

  /** Ends a spec file. */
  async close(): Promise<void> {
    const { session, isOpen } = this;
    this.isOpen = false;
    this.#opening = this.#fatal = undefined;
    if (!isOpen || !session.browser) return;
    // A page that is lost now has no step left to fail.
    if (session.settings.coverage) await this.settler.collect({ coverage: true }).catch(() => undefined);
    await tidyWindows(session);
    this.#fatal = undefined;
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
        : await this.#driver.execute('return 0', [], 2000).then(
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
    return this.project.report(this.session, { ...record, ...facts });
  }

  async #attach(): Promise<WebdriverioBrowser> {
    const { session } = this;
    const { settings } = session;
    requireApp(settings);
    const [to, { attach }] = await Promise.all([
      session.start(),
      quietly(() => import('webdriverio')),
      this.project.start(),
    ]);
    const { id, capabilities, endpoint } = to.driver;
    const authorization = basicAuthorization(endpoint);
    const options = {
      protocol: endpoint.protocol.slice(0, -1),
      hostname: endpoint.hostname,
      port: portOf(endpoint),
      path: endpoint.pathname,
      headers: authorization ? { authorization } : {},
      baseUrl: this.urlOf('/'),
      logLevel: 'silent',
      connectionRetryCount: 0,
      connectionRetryTimeout: settings.timeout + 60_000,
      waitforTimeout: 5000,
      waitforInterval: 50,
    };
    const browser = await attach({ sessionId: id, capabilities, isW3C: true, ...options, options } as Parameters<
      typeof attach
    >[0]);
    wrapCommands(browser, aroundCommand);
    browser.overwriteCommand('reloadSession', () => {
      throw new AutowaitError(
        'autowait owns this session, so it cannot be reloaded. For a clean start, begin a new spec file.',
      );
    });
    // The host reaches only the app's own pages.
    const source = `if (window === top && /^http/.test(origin) && origin !== ${JSON.stringify(session.origin)}) ${probeScript(settings, false)}`;
    await to.devtools('Page.addScriptToEvaluateOnNewDocument', { source });
    this.#attached = { to, browser };
    return browser;
  }

  async #openStartPage(): Promise<void> {
    const { session } = this;
    await resetWindow(session);
    const url = new URL(session.host.config.startPath, this.urlOf('/')).href;
    // A change of the hash alone would load nothing.
    if (url.includes('#')) await this.#driver.send('POST', '/url', { url: 'about:blank' });
    // The driver holds each command until a page has loaded, which must not outlast a settle.
    await this.#driver.send('POST', '/timeouts', { pageLoad: session.settings.timeout });
    this.isOpen = true;
    await this.#driver
      .send('POST', '/url', { url }, session.settings.timeout + 2000)
      .catch((error: unknown) => this.check(error));
    await this.settler.settle();
  }
}
