import type { Adapter, Untyped } from './adapter.js';

/** A command acts on the page, unless it is known to do one of these things. */
const RUNS_SCRIPT = /^execute(Async)?Script$/;
const READS = /^(get.|is|find|screenshot|take|print)/;
const NOT_FOR_PAGE = /^(quit|setTimeout|uploadFile)$/;

/** Every command of a driver and its elements goes through its `execute`. */
export function selenium(driver: Untyped): Adapter {
  let isOpen = true;
  return {
    name: 'selenium-webdriver',
    get isOpen() {
      return isOpen;
    },
    executeAsync: (script, args) => driver.executeAsyncScript(script, ...args),
    // A grid may not pass that command on.
    preload: async (source) =>
      driver.sendDevToolsCommand?.('Page.addScriptToEvaluateOnNewDocument', { source }).catch(() => undefined),
    hasDialog: () =>
      driver
        .switchTo()
        .alert()
        .then(
          () => true,
          () => false,
        ),
    screenshot: async () => Buffer.from(await driver.takeScreenshot(), 'base64'),
    async watch(watcher) {
      const execute = driver.execute.bind(driver);
      driver.execute = (command: Untyped): Promise<unknown> => {
        const name = String(command.getName());
        const run = (): Promise<unknown> => execute(command);
        if (name === 'quit') isOpen = false;
        if (NOT_FOR_PAGE.test(name)) return run();
        if (READS.test(name)) return watcher(name, 'reads', run);
        return watcher(name, RUNS_SCRIPT.test(name) ? 'scripts' : 'acts', run);
      };
    },
  };
}
