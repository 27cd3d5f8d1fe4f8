import { INJECTED_KEY, type InjectedAnswer, type InjectedCall } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import { preload } from '../browsers/preload.js';
import type { Browser } from '../browsers/browser.js';
import type { WebDriver } from '../browsers/webdriver.js';
import { built, probeScript } from '../host/assets.js';
import type { Settings } from '../settings/types.js';

const CALL = `const [json, done] = arguments;
  const { name, args } = JSON.parse(json);
  const functions = window[Symbol.for("${INJECTED_KEY}")];
  if (!functions) return done("{}");
  (async () => functions[name](...args))()
    .then((value) => ({ value }), (error) => ({ error: error.message }))
    .then((answer) => done(JSON.stringify(answer)));`;

/** Runs one of our functions in the driver's current page, which gets them at the first call. */
export async function runInjected(driver: WebDriver, call: InjectedCall): Promise<InjectedAnswer> {
  const run = async (script: string): Promise<InjectedAnswer> =>
    JSON.parse(await driver.send('POST', '/execute/async', { script, args: [JSON.stringify(call)] })) ?? {};
  const answer = await run(CALL);
  return Object.keys(answer).length > 0 ? answer : run(built('injected') + CALL);
}

/** The host reaches only the app's own pages. This has the current tab's other pages get the probe. */
export function probeOtherOrigins(browser: Browser, settings: Settings, origin: string): Promise<void> {
  const isOther = `window === top && /^http/.test(origin) && origin !== ${JSON.stringify(origin)}`;
  return preload(browser, `if (${isOther}) ${probeScript(settings, false)}`);
}

/** With the page's own cookies. */
export async function fetchInPage(driver: WebDriver, url: string): Promise<Buffer> {
  if (url.startsWith('data:')) return Buffer.from(await (await fetch(url)).arrayBuffer());
  const { value, error } = await runInjected(driver, { name: 'fetch', args: [url] });
  if (typeof value !== 'string') throw new AutowaitError(`Could not read the download ${url}: ${error}`);
  return Buffer.from(value, 'base64');
}
