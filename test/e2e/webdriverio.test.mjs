import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { serve, SLOW_PAGE } from '../support/app.mjs';
import { CHROME, driverServer } from '../support/driver.mjs';
import { project, ROOT, start } from '../support/project.mjs';

const { url } = await serve({
  '/': SLOW_PAGE.replace('wait=300', 'wait=2500'),
  '/no-content': '<a href="/slow?status=204">a</a>',
});
const SPEC = `import assert from 'node:assert/strict';
  describe('app', () => {
    before(() => browser.url('/'));
    it('saves', async () => { await $('#go').click(); assert.equal(await $('#out').getText(), 'saved'); });
    it('goes nowhere', async () => { await browser.url('/no-content'); await $('a').click(); });
  });`;

async function wdio(context, { require, capabilities }) {
  const config = {
    hostname: '127.0.0.1',
    port: await driverServer(context),
    specs: ['./a.mjs'],
    baseUrl: url,
    logLevel: 'error',
    framework: 'mocha',
    mochaOpts: { require, timeout: 2000 },
    capabilities: [{ ...CHROME, ...capabilities }],
  };
  // Were autowait to start a browser of its own, it would not find this one.
  const env = { AUTOWAIT_BINARY: '/no/second/browser' };
  return start(
    project({ 'a.mjs': SPEC, 'wdio.conf.js': `exports.config = ${JSON.stringify(config)};` }),
    [join(ROOT, 'node_modules/@wdio/cli/bin/wdio.js')],
    env,
  ).ended;
}

const require = [join(ROOT, 'dist/index.js')];
for (const [name, capabilities] of [
  ['BiDi', {}],
  ['classic WebDriver', { 'wdio:enforceWebDriverClassic': true }],
]) {
  test(`the testrunner gets the waiting from mochaOpts.require, over ${name}`, async (context) => {
    const { code, output } = await wdio(context, { require, capabilities });
    assert.equal(code, 0, output);
  });
}

test('without it, the same spec fails', async (context) => {
  assert.match((await wdio(context, { require: [] })).output, /'saving'/);
});
