import { OWN_PATH } from '../protocol.js';
import type { Session } from './session.js';

const DEFAULT_PAGE_LOAD = 300_000;
const PREPARE =
  'const [clear, done] = arguments; prepareStorage(clear).then(() => done(), (error) => done(String(error)));';

/** Readies the window for a file whose page is the top one: a Node spec or a runner page. */
export async function resetWindow(session: Session): Promise<void> {
  const browser = await session.start();
  const { driver } = browser;
  session.closePage();
  const clear = session.beginFile();
  if (!clear && session.settings.cookies.length === 0) return;
  // This also ends the sessions at other origins, such as a login page's.
  if (clear) await browser.devtools('Network.clearBrowserCookies');
  await driver.send('POST', '/url', { url: `${session.origin}${OWN_PATH}reset` });
  const problem = await driver.send<string | null>('POST', '/execute/async', { script: PREPARE, args: [clear] });
  if (problem) throw new Error(`Could not clear the app's storage: ${problem}`);
}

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
