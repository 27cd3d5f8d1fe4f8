import type { Browser as WebdriverioBrowser } from 'webdriverio';
import type { Undo } from '../browsers/driver.js';
import { WebDriverAdapter } from '../browsers/webdriver-adapter.js';
import { WebDriverError } from '../browsers/webdriver.js';
import type { Capabilities } from '../settings/types.js';

/** WebdriverIO's names for the commands that we send. Each takes the parts of the path and the body, in order. */
const COMMANDS: Record<string, string> = {
  'POST /execute/async': 'executeAsyncScript',
  'POST /execute/sync': 'executeScript',
  'POST /actions': 'performActions',
  'POST /element/value': 'elementSendKeys',
  'POST /frame': 'switchToFrame',
  'POST /frame/parent': 'switchToParentFrame',
  'POST /url': 'url',
  'GET /alert/text': 'getAlertText',
  'GET /screenshot': 'takeScreenshot',
  'GET /window': 'getWindowHandle',
  'GET /window/handles': 'getWindowHandles',
  'POST /window': 'switchToWindow',
  'POST /window/new': 'createWindow',
  'DELETE /window': 'closeWindow',
  'GET /window/rect': 'getWindowRect',
  'POST /window/rect': 'setWindowSize',
  'POST /se/file': 'file',
  'POST /goog/cdp/execute': 'sendCommandAndGetResult',
  'POST /ms/cdp/execute': 'sendCommandAndGetResult',
  'POST /moz/addon/install': 'installAddOn',
};

export function testrunnerBrowser(): WebdriverioBrowser {
  const globals = Reflect.get(globalThis, '_wdioGlobals') as Map<string, WebdriverioBrowser>;
  return globals.get('browser') as WebdriverioBrowser;
}

/** The testrunner's session, through its own client. */
export class TestrunnerAdapter extends WebDriverAdapter {
  /** To ask would put an error in the testrunner's log for each script. */
  protected override answersDialogs = false;

  constructor() {
    super({
      get capabilities() {
        return testrunnerBrowser().capabilities as Capabilities;
      },
      send,
    });
  }

  override async preload(source: string): Promise<Undo> {
    const browser = testrunnerBrowser();
    // WebdriverIO 8 can drive Chrome through Puppeteer, and then has no command of Chrome's.
    if (Reflect.get(browser, 'isDevTools')) {
      for (const page of await (await browser.getPuppeteer()).pages()) await page.evaluateOnNewDocument(source);
      return async () => undefined;
    }
    if (!browser.isBidi) return super.preload(source);
    const added = await browser.scriptAddPreloadScript({ functionDeclaration: `() => {${source}}` });
    return () => browser.scriptRemovePreloadScript(added);
  }
}

async function send<T>(method: string, path: string, body: object = {}): Promise<T> {
  const [, element] = /^\/element\/([^/]+)/.exec(path) ?? [];
  const browser = testrunnerBrowser();
  const command: unknown = Reflect.get(browser, COMMANDS[`${method} ${element ? '/element/value' : path}`] ?? '');
  if (typeof command !== 'function') throw new WebDriverError('unknown command', `WebdriverIO has no ${path}`);
  return command.call(browser, ...(element ? [element] : []), ...Object.values(body)) as Promise<T>;
}
