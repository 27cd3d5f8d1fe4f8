import assert from 'node:assert/strict';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { test } from 'node:test';
import { serve, SLOW_PAGE } from '../support/app.mjs';
import { CHROME, driverServer } from '../support/driver.mjs';
import { fixture, project, ROOT, start } from '../support/project.mjs';

const { url } = await serve({
  '/': SLOW_PAGE.replace('wait=300', 'wait=2500'),
  '/late': '<script>(function autosave() { setTimeout(() => {}, 9000); })()</script>',
  '/no-content': '<a href="/slow?status=204">a</a>',
});
const SPEC = fixture('webdriverio/app.mjs');
const FAILING = `describe('late', () => { it('fails', async () => { await browser.url('/late'); assert.fail(); }); });`;

const installed = (name) => createRequire(import.meta.url).resolve(name);
const VERSIONS = {
  9: { cli: '@wdio/cli', framework: 'mocha' },
  8: {
    cli: 'wdio8-cli',
    runner: join(ROOT, 'node_modules/wdio8-local-runner/build/index.js'),
    framework: join(ROOT, 'node_modules/wdio8-mocha-framework/build/index.js'),
  },
};
/** A click of the user's own, which must survive ours. */
const OWN_CLICK = `before() { browser.overwriteCommand('click', (click) => { globalThis.clicks = true; return click(); }, true); }`;

async function wdio(context, { require, capabilities, version = 9, spec = SPEC }) {
  const { cli, ...plugins } = VERSIONS[version];
  const config = {
    hostname: '127.0.0.1',
    port: await driverServer(context),
    specs: ['./a.mjs'],
    baseUrl: url,
    logLevel: 'error',
    ...plugins,
    mochaOpts: { require, timeout: 2000 },
    capabilities: [{ ...CHROME, ...capabilities }],
  };
  // Were autowait to start a browser of its own, it would not find this one.
  const env = { AUTOWAIT_BINARY: '/no/second/browser' };
  return start(
    project({
      'a.mjs': spec,
      'wdio.conf.js': `exports.config = { ...${JSON.stringify(config)}, ${OWN_CLICK} };
        // Under its alias the runner is found only by its path, and a worker knows it only by its name.
        if (process.env.WDIO_WORKER_ID) exports.config.runner = 'local';`,
    }),
    [join(ROOT, `node_modules/${cli}/bin/wdio.js`)],
    env,
  ).ended;
}

const require = [installed('autowait')];
for (const [name, options] of [
  ['9 over BiDi', {}],
  ['9 over classic WebDriver', { capabilities: { 'wdio:enforceWebDriverClassic': true } }],
  ['8', { version: 8 }],
]) {
  test(`the testrunner of WebdriverIO ${name} gets the waiting, and its failures name the app's call site`, async (context) => {
    const { code, output } = await wdio(context, { require, ...options, spec: SPEC + FAILING });
    assert.equal(code, 1, output);
    assert.deepEqual(new Set(output.match(/(?<=Error in ").*(?=")/g)), new Set(['late.fails']), output);
    assert.match(output, /a long timer\n.*started at autosave/);
  });
}

test('without it, the same spec fails', async (context) => {
  assert.match((await wdio(context, { require: [] })).output, /'saving'/);
});
