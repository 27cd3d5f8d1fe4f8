// The whole process, for the example's suite. All find the app's server running, and use one worker.
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { locate } from '../../scripts/browsers.mjs';
import { example, exampleServer } from '../../test/support/example.mjs';
import { ROOT, start, startMocha } from '../../test/support/project.mjs';
import { load } from '../../test/unit/load.mjs';
import { BROWSER, contest, show, wallTime } from '../measure.mjs';

const here = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const { capabilitiesFor } = await load('node/browsers/capabilities');
const folder = example();
const capabilities = capabilitiesFor({
  name: 'chrome',
  settings: { viewport: { width: 1280, height: 720 }, capabilities: {} },
  local: { binary: BROWSER.executablePath, folder },
});
const env = {
  ...(await exampleServer()),
  BROWSER: JSON.stringify(BROWSER),
  CAPABILITIES: JSON.stringify(capabilities),
  DRIVER: locate('chromedriver'),
  OUTPUT: join(folder, 'output'),
};
const playwright = (more) => () =>
  wallTime(() => start(here('rivals'), [here('node_modules/@playwright/test/cli.js'), 'test'], { ...env, ...more }));
const underMocha = (file, more) => () =>
  wallTime(() =>
    start(here('rivals'), [join(ROOT, 'node_modules/mocha/bin/mocha.js'), '--timeout=30000', file], {
      ...env,
      ...more,
    }),
  );

const times = await contest({
  autowait: () => wallTime(() => startMocha(folder, [], { env })),
  // Playwright's quickest set-up: one context for all tests, as we have one browser profile.
  playwright: playwright({ PW_TEST_REUSE_CONTEXT: '1' }),
  usualPlaywright: playwright({}),
  webdriverio: underMocha('webdriverio.mjs'),
  // Its browser is killed, and leaves its profile.
  byHand: underMocha('by-hand.mjs', { TMPDIR: folder }),
});
show("The example's suite, beside Playwright Test", times.autowait, times.playwright);
show('The same, with its usual context for each test', times.autowait, times.usualPlaywright);
show("The example's suite, beside WebdriverIO's waitUntil", times.autowait, times.webdriverio);
show("The example's suite, beside waits by hand with a bare driver", times.autowait, times.byHand);
show('Those waits by hand, beside Playwright Test', times.byHand, times.playwright);
