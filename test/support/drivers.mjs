// For each driver that a suite may bring, a module that starts and attaches it. Each exports open, click, read and textOf.
import { locate } from '../../scripts/browsers.mjs';
import { CHROME } from './driver.mjs';
import { fixture } from './project.mjs';

const { binary, args } = CHROME['goog:chromeOptions'];
// Each run inherits these.
process.env.TEST_LAUNCH = JSON.stringify({ executablePath: binary, args });
process.env.TEST_CHROMEDRIVER = locate('chromedriver');

export const DRIVERS = Object.fromEntries(
  ['selenium-webdriver', 'puppeteer', 'playwright'].map((name) => [name, fixture(`drivers/${name}.mjs`)]),
);
