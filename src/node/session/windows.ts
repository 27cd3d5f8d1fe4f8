import { failureOf, isLost } from '../browsers/driver.js';
import { DEFAULT_TIMEOUTS } from '../browsers/webdriver.js';
import { messageOf } from '../../core/text/errors.js';
import type { Session } from './session.js';

const ANSWER = 3000;

/**
 * Undoes what a file did to the browser's windows, so that the next finds them as the first did. `replaceTab` may give
 * the handle of the tab that is to stay. Tells what went wrong, if the browser froze or crashed.
 */
export async function tidyWindows(
  session: Session,
  replaceTab?: () => Promise<string | undefined>,
): Promise<string | undefined> {
  const { browser } = session;
  if (!browser) return undefined;
  const { driver } = browser;
  try {
    await driver.send('POST', '/timeouts', DEFAULT_TIMEOUTS, ANSWER);
    // There is seldom one to dismiss.
    await driver.send('POST', '/alert/dismiss', {}, ANSWER).catch(() => undefined);
    const fresh = await replaceTab?.();
    const handles = await driver.send<string[]>('GET', '/window/handles', undefined, ANSWER);
    const kept = fresh ?? (handles.includes(browser.home) ? browser.home : (handles[0] ?? ''));
    for (const handle of handles.filter((other) => other !== kept)) {
      await driver.send('POST', '/window', { handle });
      await driver.send('DELETE', '/window');
    }
    await driver.send('POST', '/window', { handle: kept });
    if (kept !== browser.home) await browser.keepRendering(true);
    browser.home = kept;
    // Keys and buttons may still be held down.
    await driver.send('DELETE', '/actions');
    await browser.emulator.reset();
    browser.dropViewport();
    await browser.restoreSize();
    return undefined;
  } catch (error) {
    const problem = browser.exitReason ?? messageOf(error).split('\n')[0] ?? '';
    const hasFailed = browser.exitReason !== undefined || isLost(error) || failureOf(error) === 'timed-out';
    // A browser that cannot be tidied is replaced.
    await session.dropBrowser();
    return hasFailed ? problem : undefined;
  }
}
