import type { Session } from './session.js';

const DEFAULT_PAGE_LOAD = 300_000;

/** Undoes what a file did to the browser's windows, so that the next finds them as the first did. */
export async function tidyWindows(session: Session): Promise<void> {
  const { browser } = session;
  if (!browser) return;
  const { driver } = browser;
  try {
    // There is seldom one to dismiss.
    await driver.send('POST', '/alert/dismiss', {}, 3000).catch(() => undefined);
    const [first, ...others] = await driver.send<string[]>('GET', '/window/handles', undefined, 3000);
    for (const handle of others) {
      await driver.send('POST', '/window', { handle });
      await driver.send('DELETE', '/window');
    }
    await driver.send('POST', '/window', { handle: first });
    await driver.send('POST', '/timeouts', { pageLoad: DEFAULT_PAGE_LOAD });
    await browser.resize(session.settings.viewport);
  } catch {
    // A browser that cannot be tidied is replaced.
    await session.dropBrowser();
  }
}
