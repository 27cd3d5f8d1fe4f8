// The ways to reach a page that the conformance suite leaves out.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { assertResults, IN_NODE, serveApp, specs, SUITE } from '../conformance/ways-in.mjs';
import { runnerPage } from '../support/app.mjs';
import { CHROME, driverServer } from '../support/driver.mjs';
import { DRIVERS } from '../support/drivers.mjs';
import { assertPasses, fixture, mocha, project, ROOT, start } from '../support/project.mjs';

const app = await serveApp();
const FLAGS = ['--autowait-second-look=false'];
// Were autowait to start a browser of its own, it would not find this one.
const NO_BROWSER = '--autowait-binary=/no/second/browser';

test("the helpers work in the app's own window", async () => {
  const folder = project({ ...SUITE, ...specs('autowait/page', 'chrome') });
  assertResults(await mocha(folder, [...FLAGS, '--autowait-unframe=true'], app));
});

test('the helpers work in a runner page', async () => {
  const page = (name) =>
    runnerPage(`var assert = chai.assert; document.body.style = 'margin: 0; overflow: hidden';
      import('../suite.js').then((suite) => { suite.${name}(autowait, 'chrome'); mocha.run(); });`);
  const pages = { 'test/a.html': page('firstFile'), 'test/b.html': page('secondFile') };
  assertResults(await mocha(project({ ...SUITE, ...pages }), [...FLAGS, ...Object.keys(pages)], app));
});

for (const [name, driver] of Object.entries(DRIVERS)) {
  test(`the helpers work on a page of ${name}`, async () => {
    const files = {
      ...SUITE,
      ...specs('autowait', 'chrome', `${IN_NODE} import '../driver.js';`),
      'driver.js': driver,
    };
    assertResults(await mocha(project(files), [...FLAGS, NO_BROWSER], app));
  });

  test(`the helpers work beside the commands of ${name}`, async () => {
    const folder = project({
      'driver.mjs': driver,
      'test/a.mjs': fixture('ways-in/beside-a-driver.mjs'),
      'test/b.mjs': fixture('ways-in/after-that.mjs'),
    });
    assertPasses(await mocha(folder, [NO_BROWSER, '--timeout=20000'], app), 5);
  });
}

test('the helpers work under the WebdriverIO testrunner', async (context) => {
  const files = specs('autowait', 'chrome', IN_NODE);
  const config = {
    hostname: '127.0.0.1',
    port: await driverServer(context),
    specs: [Object.keys(files).map((file) => `./${file}`)],
    baseUrl: app.url,
    logLevel: 'error',
    injectGlobals: false,
    mochaOpts: { require: [join(ROOT, 'dist/index.js')], timeout: 20_000 },
    capabilities: [CHROME],
  };
  const folder = project({ ...SUITE, ...files, 'wdio.conf.js': `export const config = ${JSON.stringify(config)};` });
  assertResults(await start(folder, [join(ROOT, 'node_modules/@wdio/cli/bin/wdio.js')]).ended);
});

test('in a Node spec, dialogs are native until the file uses "dialogs", and an open one is explained', async () => {
  const run = await mocha(project({ 'test/a.mjs': fixture('ways-in/native-dialogs.mjs') }), [], app);
  assert.deepEqual([run.stats.passes, Object.keys(run.errors)], [2, ['fails']], run.messages);
  assert.match(run.errors.fails.message, /^Could not read #out: a dialog is open. .*dialogs.answer\(\)/);
  assert.match(run.errors.fails.stack, /\n +at .*test\/a.mjs:\d+/);
});
