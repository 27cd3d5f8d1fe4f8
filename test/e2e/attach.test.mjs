import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { html, serve, SLOW_PAGE } from '../support/app.mjs';
import { DRIVERS } from '../support/drivers.mjs';
import { assertFails, assertPasses, mocha, project } from '../support/project.mjs';

const app = await serve({
  '/': SLOW_PAGE,
  '/late': html(
    '<button id="go">Go</button><p id="out">idle</p>',
    `go.onclick = function autosave() { setTimeout(() => { out.textContent += '!'; }, go.value = 1700); };`,
  ),
  '/ask': html(
    '<button id="go">Go</button><p id="out">idle</p>',
    `go.onclick = () => { const answer = confirm(); setTimeout(() => { out.textContent = answer; }, 200); };`,
  ),
});
// Were autowait to start a browser of its own, it would not find this one.
const FLAGS = ['--autowait-binary=/no/second/browser', '--timeout=20000'];
const BY_LOCATOR = `it('waits after a locator', async () => { await open('/'); await (typeof page === 'object' ? page.locator('#go').click() : click('#go')); assert.equal(await textOf('#out'), 'saved'); });`;
const ACCEPTS = {
  'selenium-webdriver': `await click('#go'); await driver.switchTo().alert().accept();`,
  other: `page.once('dialog', (dialog) => dialog.accept()); await click('#go');`,
};

for (const [driver, head] of Object.entries(DRIVERS)) {
  const spec = `import assert from 'node:assert/strict'; import { settled, wait } from 'autowait'; ${head}
    it('waits after a command', async () => { await open('/'); await click('#go'); assert.equal(await textOf('#out'), 'saved'); });
    ${BY_LOCATOR}
    it('still gives what a click has brought', async () => {
      if (typeof page !== 'object') return;
      const isSlow = (response) => response.url().includes('/slow');
      await open('/');
      await click('#go');
      const first = await page.waitForResponse(isSlow);
      await click('#go');
      const coming = page.waitForResponse(isSlow);
      await read('fetch("/slow?next").then(() => {})');
      assert.deepEqual([first.status(), (await coming).url().endsWith('next')], [200, true]);
      await read('void setTimeout(() => location.assign("/ask"), 50)');
      assert.match((await page.waitForNavigation()).url(), /ask$/);
    });
    it('leaves a dialog to the spec', async () => { await open('/ask'); ${ACCEPTS[driver] ?? ACCEPTS.other} await settled(); assert.equal(await textOf('#out'), 'true'); });
    it('explains', async () => { await open('/late'); await click('#go'); assert.equal(await textOf('#out'), 'idle!'); });
    it('looks again', async () => assert.equal(await textOf('#out'), 'idle!'));
    it('waits until', async () => { await open('/late'); await click('#go'); await wait.until(async () => (await textOf('#out')) === 'idle!'); });`;

  test(`${driver}: attach gives the waiting, explanations, the second look and the timeline`, async () => {
    const run = await mocha(project({ 'test/a.mjs': spec }), [...FLAGS, '--autowait-timeline=true'], app);
    assert.deepEqual([run.passed.length, Object.keys(run.errors)], [6, ['explains']], run.messages + run.output);
    assertFails(
      run,
      /a long timer\n +started at .*autosave[^]*Screenshot/,
      /passed at a second look:\n +- looks again/,
    );
    assert.match(readFileSync(join(run.cwd, 'autowait-results/timeline.html'), 'utf8'), /slow\?wait=300/);
    assert.doesNotMatch(run.output, /never called attach|no known cause/);
  });
}

test('without attach the same spec fails, and the run says why, once', async () => {
  const head = DRIVERS.puppeteer.replace(/import \{ attach.*|await attach\(page\);/g, '');
  const spec = `${head} it('a', async () => { await open('/'); await click('#go'); if (await textOf('#out') !== 'saved') throw new Error('early'); });`;
  const run = await mocha(
    project({ 'test/a.mjs': spec, 'test/b.js': `require('selenium-webdriver'); it('b', () => {});` }),
    [...FLAGS, '--parallel', '--jobs=2'],
    app,
  );
  assertFails(run, /early/);
  assert.equal(run.output.match(/loaded puppeteer and never called attach/g).length, 1);
});

test('a root hook can attach for specs that only wait, and what is no driver is refused', async () => {
  const [, launch] = /launch(\(\{.*?\}\))/.exec(DRIVERS.playwright);
  const folder = project({
    'hooks.js': `exports.mochaHooks = {
      async beforeAll() { global.own = await require('playwright-core').chromium.launch${launch}; },
      async beforeEach() { global.page = await own.newPage(); await require('autowait').attach(page); await page.goto('${app.url}'); },
      afterEach: () => page.close(),
      afterAll: () => own.close() };`,
    'test/a.js': `const assert = require('node:assert/strict'); const { settled } = require('autowait');
      for (const title of ['a', 'b']) it(title, async () => { await (await page.$('#go')).click(); await settled(); assert.equal(await page.innerText('#out'), 'saved'); });`,
    'test/b.js': `const assert = require('node:assert/strict'); const { attach } = require('autowait');
      it('refuses', async () => {
        await assert.rejects(attach(own), /give it the page that newPage/);
        await assert.rejects(attach('chrome'), /takes a selenium-webdriver driver.*It got "chrome"/);
      });`,
  });
  assertPasses(await mocha(folder, [...FLAGS, '--require=./hooks.js']), 3);
});
