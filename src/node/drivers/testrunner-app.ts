import type { Browser as WebdriverioBrowser } from 'webdriverio';
import { probeScript } from '../host/assets.js';
import type { StepFacts } from '../../core/protocol/index.js';
import { cameraOf, save, screenshotPath } from '../report/screenshots.js';
import type { Project } from '../session/project.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import type { Step } from '../../core/steps/step.js';
import type { NodeApp } from './app.js';
import { unwrapped, wrapCommands } from './commands.js';
import { Settler } from './settler.js';
import { aroundCommand } from './around-command.js';

/** How much earlier than Mocha the testrunner times a step out. */
const HEAD_START = 3;

export function isTestrunner(): boolean {
  return process.env.WDIO_WORKER_ID !== undefined && '_wdioGlobals' in globalThis;
}

/** The app in the WebdriverIO testrunner's own session. No host stands in front of it. */
export class TestrunnerApp implements NodeApp {
  readonly settler: Settler;
  browser: WebdriverioBrowser | undefined;
  readonly isOpen = true;
  #sessionId: string | undefined;

  constructor(private readonly project: Project) {
    this.settler = new Settler(
      {
        executeAsync: (script, args) => unwrapped(() => this.#browser.executeAsyncScript(script, args as string[])),
        hasDialog: () =>
          this.#browser.getAlertText().then(
            () => true,
            () => false,
          ),
        check: (error) => this.check(error),
        abortedNavigations: undefined,
        onCoverage: (json) => project.reports.coverage?.add(json),
      },
      project.settings,
    );
  }

  get #browser(): WebdriverioBrowser {
    return (Reflect.get(globalThis, '_wdioGlobals') as Map<string, WebdriverioBrowser>).get(
      'browser',
    ) as WebdriverioBrowser;
  }

  async connect(): Promise<WebdriverioBrowser> {
    const browser = this.#browser;
    if (browser.isMultiremote)
      throw new AutowaitError(
        'autowait cannot wait for a multiremote browser. Remove it from "mochaOpts.require" for those runs.',
      );
    if (!this.browser) await wrapCommands(browser, aroundCommand);
    this.browser = browser;
    // A spec can ask for a new session.
    if (this.#sessionId === browser.sessionId) return browser;
    this.#sessionId = browser.sessionId;
    await unwrapped(() => preload(browser, probeScript(this.project.settings, false)));
    await this.settler.settle();
    return browser;
  }

  async open(): Promise<void> {
    await this.connect();
  }

  urlOf(path: string): string {
    const base = this.project.settings.app?.url;
    return base ? new URL(path, base).href : path;
  }

  async screenshot(name: string): Promise<string> {
    const path = screenshotPath(name);
    return save(path, await this.#takeScreenshot());
  }

  async check(error: unknown): Promise<void> {
    if (/invalid session|ECONNREFUSED|crashed|disconnected/i.test(messageOf(error))) throw error;
  }

  report(record: Parameters<NodeApp['report']>[0], facts: StepFacts): Promise<string> {
    return this.project.reports.step({
      ...record,
      ...facts,
      faults: [],
      browser: cameraOf(() => this.#takeScreenshot()),
      browserName: this.#browser.capabilities.browserName ?? '',
    });
  }

  async #takeScreenshot(): Promise<Buffer> {
    return Buffer.from(await this.#browser.takeScreenshot(), 'base64');
  }
}

/** Runs `source` ahead of the scripts of each later page, where the session has a way to. */
async function preload(browser: WebdriverioBrowser, source: string): Promise<void> {
  // WebdriverIO 8 can drive Chrome through Puppeteer, and then has no command of Chrome's.
  if (Reflect.get(browser, 'isDevTools'))
    for (const page of await (await browser.getPuppeteer()).pages()) await page.evaluateOnNewDocument(source);
  else if (browser.isBidi) await browser.scriptAddPreloadScript({ functionDeclaration: `() => {${source}}` });
  else if ('sendCommand' in browser) await browser.sendCommand('Page.addScriptToEvaluateOnNewDocument', { source });
}

/** The testrunner sets a timer of its own beside Mocha's. This makes that one, too, stand still while we wait. */
export function pauseTestrunnerTimer({ runnable, timer }: Step): () => void {
  const native = globalThis.setTimeout;
  let delay = runnable.timeout() - HEAD_START;
  const restore = (): void => {
    delay = Number.NaN;
    if (globalThis.setTimeout === proxy) globalThis.setTimeout = native;
  };
  const proxy = new Proxy(native, {
    apply(target, self, args: [() => void, number]): unknown {
      if (args[1] !== delay) return Reflect.apply(target, self, args);
      restore();
      const fire = (): unknown =>
        timer.left > 2 * HEAD_START ? native(fire, timer.left - HEAD_START).unref() : args[0]();
      return native(fire, args[1]);
    },
  });
  globalThis.setTimeout = proxy;
  return restore;
}
