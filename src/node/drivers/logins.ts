import { OWN_PATH, type Stored } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import type { Browser } from '../browsers/browser.js';
import { runInjected } from '../session/injected.js';
import type { Session } from '../session/session.js';

const CLEAR = 'const [done] = arguments; clearStorage().then(() => done(), () => done());';
const SET_COOKIES = 'const [ofLogin, done] = arguments; presetCookies(ofLogin).then(() => done(), () => done());';

/** Keeps the cookies and storage of the page that a Node spec is on. */
export async function saveLogin({ logins, origin }: Session, browser: Browser, name: string): Promise<void> {
  const at = await browser.driver.execute<string>('return location.origin');
  if (at !== origin)
    throw new AutowaitError(`The set-up of the session "${name}" ended at ${at}. Have it go back to the app.`);
  const { value, error = 'its page went away' } = await runInjected(browser.driver, { name: 'saveStorage', args: [] });
  await logins.save(name, (value as Stored | undefined) ?? { problem: error }, browser);
}

/** Clears cookies and storage, and puts those of `login` in their place. Gives the URL at which its set-up ended. */
export async function replaceLogin(
  { logins, origin }: Session,
  browser: Browser,
  login: { name: string; storage: string } | undefined,
): Promise<string | undefined> {
  const { driver } = browser;
  // The page may store something as it leaves, and holds its databases open.
  await driver.send('POST', '/url', { url: `${origin}${OWN_PATH}reset?within` });
  await driver.send('POST', '/execute/async', { script: CLEAR, args: [] });
  await logins.restoreCookies(login?.name ?? null, browser);
  await driver.send('POST', '/execute/async', { script: SET_COOKIES, args: [login !== undefined] });
  const { value, error } = login ? await runInjected(driver, { name: 'restoreStorage', args: [login.storage] }) : {};
  if (error) throw new Error(`Could not put the storage of the session "${login?.name}" back: ${error}`);
  return value as string | undefined;
}
