import type { Browser as WebdriverioBrowser } from 'webdriverio';
import type { Browser } from '../browsers/browser.js';
import { unwrapped, watchCommands } from './commands.js';

const RESIZES = 'setWindowRect maximizeWindow minimizeWindow fullscreenWindow';
/** What these change has no general undo, but ends with the tab. */
const CHANGES_TAB = `sendCommand sendCommandAndGetResult getPuppeteer setViewport browsingContextSetViewport emulate
  setNetworkConditions throttleNetwork throttleCPU setPermissions addVirtualAuthenticator`;

/** What a Node spec changes in the browser holds until its file ends. This sees those changes, and undoes them. */
export class Overrides {
  #undo: Array<() => Promise<unknown>> = [];
  #changedTab = false;

  constructor(
    browser: Browser,
    private readonly client: WebdriverioBrowser,
  ) {
    watchCommands(client, RESIZES, async (run) => {
      await browser.allowResize();
      return run();
    });
    // A spec that leaves its tab may want to see the page hidden.
    watchCommands(client, 'switchToWindow minimizeWindow', async (run) => {
      await browser.keepRendering(false).catch(() => undefined);
      return run();
    });
    watchCommands(client, CHANGES_TAB, (run, [method]) => {
      this.#changedTab = true;
      if (String(method).endsWith('DeviceMetricsOverride')) browser.forgetEmulation();
      return run();
    });
    this.#undoAfter('setNetworkConditions', () => client.deleteNetworkConditions());
    this.#undoAfter('setPermissions sendCommand sendCommandAndGetResult', () =>
      browser.devtools('Browser.resetPermissions'),
    );
    this.#undoAfter('emulate', () => client.restore());
    this.#undoAfter('mock', (mock: WebdriverIO.Mock) => mock.restore());
    this.#undoAfter('addInitScript', (script: { remove(): Promise<void> }) => script.remove());
  }

  /** Leaves the driver in a tab that has none of the changes. Tells that tab's handle, if it is a new one. */
  undo(): Promise<string | undefined> {
    return unwrapped(async () => {
      // The spec may have undone it already.
      for (const step of this.#undo.splice(0)) await step().catch(() => undefined);
      if (!this.#changedTab) return undefined;
      this.#changedTab = false;
      const { client } = this;
      const [open = ''] = await client.getWindowHandles();
      await client.switchToWindow(open);
      const { handle } = await client.createWindow('tab');
      await client.switchToWindow(handle);
      return handle;
    });
  }

  #undoAfter<Result>(names: string, undo: (result: Result) => Promise<unknown>): void {
    watchCommands(this.client, names, async (run) => {
      const result = (await run()) as Result;
      this.#undo.push(async () => undo(result));
      return result;
    });
  }
}
