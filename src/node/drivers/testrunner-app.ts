import type { Browser as WebdriverioBrowser } from 'webdriverio';
import type { Step } from '../../core/steps/step.js';
import { AutowaitError } from '../../core/text/errors.js';
import type { Project } from '../session/project.js';
import { aroundCommand } from './around-command.js';
import { AttachedApp } from './attached-app.js';
import { wrapCommands } from './commands.js';
import { TestrunnerAdapter, testrunnerBrowser } from './testrunner-adapter.js';

/** How much earlier than Mocha the testrunner times a step out. */
const HEAD_START = 3;

export function isTestrunner(): boolean {
  return process.env.WDIO_WORKER_ID !== undefined && '_wdioGlobals' in globalThis;
}

/** The app in the WebdriverIO testrunner's own session, which is attached at its first step. */
export class TestrunnerApp extends AttachedApp {
  #sessionId: string | undefined;

  constructor(project: Project) {
    super(() => project, new TestrunnerAdapter());
  }

  /** The testrunner's own assertions retry. */
  override get hasSecondLook(): boolean {
    return false;
  }

  override async connect(): Promise<WebdriverioBrowser> {
    const browser = testrunnerBrowser();
    if (browser.isMultiremote)
      throw new AutowaitError(
        'autowait cannot wait for a multiremote browser. Remove it from "mochaOpts.require" for those runs.',
      );
    if (!this.browser) await wrapCommands(browser, aroundCommand);
    this.browser = browser;
    // A spec can ask for a new session.
    if (this.#sessionId === browser.sessionId) return browser;
    this.#sessionId = browser.sessionId;
    await this.install();
    if (this.setup.revision > 0) this.publish(this.setup);
    await this.settle();
    return browser;
  }

  override async open(): Promise<void> {
    await this.connect();
    await super.open();
  }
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
