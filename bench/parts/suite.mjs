// The whole process, for the example's suite. All three find the app's server running, and use one worker.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { locate } from '../../scripts/browsers.mjs';
import { fixture, fixtureServer } from '../../test/support/fixture.mjs';
import { ROOT, start, startMocha } from '../../test/support/project.mjs';
import { BROWSER, contest, show, wallTime } from '../measure.mjs';

const here = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const folder = fixture();
const env = {
  ...(await fixtureServer()),
  BROWSER: JSON.stringify(BROWSER),
  DRIVER: locate('chromedriver'),
  OUTPUT: join(folder, 'output'),
};
const playwright = (more) => () =>
  wallTime(() => start(here('rivals'), [here('node_modules/@playwright/test/cli.js'), 'test'], { ...env, ...more }));

const times = await contest({
  autowait: () => wallTime(() => startMocha(folder, [], { env })),
  // Playwright's quickest set-up: one context for all tests, as we have one browser profile.
  playwright: playwright({ PW_TEST_REUSE_CONTEXT: '1' }),
  usualPlaywright: playwright({}),
  webdriverio: () =>
    wallTime(() =>
      start(here('rivals'), [join(ROOT, 'node_modules/mocha/bin/mocha.js'), '--timeout=30000', 'webdriverio.mjs'], env),
    ),
});
show("The example's suite, beside Playwright Test", times.autowait, times.playwright, 0.6);
show('The same, with its usual context for each test', times.autowait, times.usualPlaywright);
show("The example's suite, beside WebdriverIO's waitUntil", times.autowait, times.webdriverio, 1);
