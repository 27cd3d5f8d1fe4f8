/** Clears what a browser keeps for all sites. No page can do that, and each browser has its own way. */
import { real, sleep } from '../process/time.js';
import type { Settings } from '../settings/types.js';
import type { Browser } from './browser.js';
import { isLost } from './driver.js';
import { type WebDriver, WebDriverError } from './webdriver.js';

/** Our bridge's command that runs `CLEAR_FIREFOX`. */
export const CLEAR_ROUTE = '/autowait/clear';
export const CLEAR_FIREFOX = `
  const service = Ci.nsIClearDataService;
  const kinds = service.CLEAR_COOKIES | service.CLEAR_DOM_STORAGES | service.CLEAR_ALL_CACHES | service.CLEAR_AUTH_CACHE;
  return new Promise((resolve) => Services.clearData.deleteData(kinds, () => resolve()));`;

/** WebKitGTK's browser lists all sites' data on this page, with a button for each kind. */
const WEBKIT_PAGE = 'minibrowser-about:data';
/** Asks for all kinds in one message, because the browser can crash when several are under way. */
const CLEAR_WEBKIT = `
  const buttons = [...document.querySelectorAll('[onclick^=clearData]')];
  const asks = buttons.map((button) => /(\\d+):(\\d+)/.exec(button.getAttribute('onclick')));
  if (asks.length === 0) return;
  window.isClearing = true;
  clearData(asks[0][1] + ':' + asks.reduce((kinds, ask) => kinds | ask[2], 0));`;
const WEBKIT_IS_DONE = 'return !window.isClearing && document.readyState === "complete"';
const WEBKIT_WAIT_LIMIT = 5000;

/** `origin` is the app's. In WebKit this takes the window to another page. */
export async function clearSiteData(browser: Browser, settings: Settings, origin: string): Promise<void> {
  const { name, driver } = browser;
  if (name === 'firefox' && !settings.driver && !settings.remote) await driver.send('POST', CLEAR_ROUTE, {});
  else if (hasUsersProfile(settings)) await clearChromium(browser, origin);
  else if (name === 'firefox') await clearThroughGeckodriver(driver);
  else if (name === 'webkit') await clearWebKit(driver);
  else await clearChromium(browser, '*');
}

/** What other sites keep in a profile that outlives the run is not ours to remove. */
function hasUsersProfile({ capabilities }: Settings): boolean {
  return /"(-{0,2}user-data-dir=|--?(profile|P)["=]|debuggerAddress")/.test(JSON.stringify(capabilities ?? {}));
}

async function clearChromium(browser: Browser, origin: string): Promise<void> {
  // A text that is no origin, such as "*", stands for all.
  await browser.devtools('Storage.clearDataForOrigin', { origin, storageTypes: 'all' });
  await browser.devtools('Network.clearBrowserCache');
}

async function clearThroughGeckodriver(driver: WebDriver): Promise<void> {
  try {
    await driver.send('POST', '/moz/context', { context: 'chrome' });
  } catch (error) {
    // It was not started with --allow-system-access, or a grid does not pass the command on.
    if (error instanceof WebDriverError && /^(unsupported|unknown)/.test(error.code)) return;
    throw error;
  }
  try {
    await driver.execute(CLEAR_FIREFOX);
  } finally {
    await driver.send('POST', '/moz/context', { context: 'content' });
  }
}

async function clearWebKit(driver: WebDriver): Promise<void> {
  await driver.send('POST', '/url', { url: WEBKIT_PAGE });
  await driver.execute(CLEAR_WEBKIT);
  // The browser loads the page again when it is done.
  for (const deadline = real() + WEBKIT_WAIT_LIMIT; real() < deadline; await sleep(10))
    if (await driver.execute(WEBKIT_IS_DONE).catch(unlessBetweenPages)) return;
  throw new Error(
    `WebKit did not clear its storage in ${WEBKIT_WAIT_LIMIT} ms. To do without that, set "keepStorage".`,
  );
}

function unlessBetweenPages(error: WebDriverError): false {
  if (isLost(error)) throw error;
  return false;
}
