import { notice } from '../process/notice.js';
import type { Hints } from '../specs/hints.js';
import { attachments } from './index.js';

const DRIVERS = /^(selenium-webdriver|puppeteer|playwright)(-core|-extra|-chromium)?$/;

/**
 * Says so if the run has used a driver that got no waiting, and tells whether it did.
 * What a worker or an ES module has loaded is known only from the text of the specs.
 */
export function remindToAttach({ packages, namesAttach }: Hints): boolean {
  if (attachments.current || namesAttach) return false;
  const loaded = Object.keys(require.cache).map((path) => /.*node_modules[\\/]([^\\/]+)/.exec(path)?.[1] ?? '');
  const name = [...packages, ...loaded].map((one) => DRIVERS.exec(one)?.[1]).find(Boolean);
  if (!name) return false;
  const what = name === 'selenium-webdriver' ? 'driver' : 'page';
  notice(
    `This run loaded ${name} and never called attach(), so nothing in that browser was waited for. Import attach from 'autowait', and once the ${what} is made, add: await attach(${what})`,
  );
  return true;
}
