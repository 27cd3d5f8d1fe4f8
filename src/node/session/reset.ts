import type { Browser } from '../browsers/browser.js';
import { clearSiteData } from '../browsers/site-data.js';
import { OWN_PATH } from '../../core/protocol/index.js';
import type { Session } from './session.js';

const PREPARE =
  'const [clear, done] = arguments; prepareStorage(clear).then(() => done(), (error) => done(String(error)));';

/** Readies the window for a file whose page is the top one: a Node spec or a runner page. */
export async function resetWindow(session: Session): Promise<void> {
  const browser = await session.start();
  session.closePage();
  const clear = session.beginFile();
  if (!clear && session.settings.cookies.length === 0) return;
  if (clear) await leaveAndClear(session, browser);
  if (!clear || browser.name === 'webkit') await openResetPage(session, browser);
  const problem = await browser.driver.send<string | null>('POST', '/execute/async', {
    script: PREPARE,
    args: [clear],
  });
  if (problem) throw new Error(`Could not clear the app's storage: ${problem}`);
}

/**
 * Begins a file of page specs, and clears what their page cannot. That page stays if it `isOpen`.
 * Tells whether it is to clear the app's storage.
 */
export async function resetForPageSpecs(session: Session, isOpen: boolean, wasUnframed: boolean): Promise<boolean> {
  const browser = await session.start();
  if (!session.beginFile()) return false;
  if (!isOpen) await leaveAndClear(session, browser);
  else if (browser.name === 'webkit') await clearBesideWebKitPage(session, browser, wasUnframed);
  else await clearSiteData(browser, session.settings, session.origin);
  return true;
}

/** The last file's page goes first, because it may store something as it leaves. */
async function leaveAndClear(session: Session, browser: Browser): Promise<void> {
  await openResetPage(session, browser);
  await clearSiteData(browser, session.settings, session.origin);
}

async function openResetPage({ origin }: Session, { driver }: Browser): Promise<void> {
  await driver.send('POST', '/url', { url: `${origin}${OWN_PATH}reset` });
}

/** WebKit needs a second tab for the whole job. That is slow, and an app in a frame cannot have left its site. */
async function clearBesideWebKitPage(session: Session, browser: Browser, wasUnframed: boolean): Promise<void> {
  const { driver } = browser;
  // In WebKit this takes the cookies of every path.
  await driver.send('DELETE', '/cookie');
  if (!wasUnframed) return;
  const first = await driver.send<string>('GET', '/window');
  const { handle } = await driver.send<{ handle: string }>('POST', '/window/new', { type: 'tab' });
  await driver.send('POST', '/window', { handle });
  try {
    await clearSiteData(browser, session.settings, session.origin);
  } finally {
    await driver.send('DELETE', '/window');
    await driver.send('POST', '/window', { handle: first });
  }
}
