import { OWN_PATH } from '../protocol.js';
import type { Session } from './session.js';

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
