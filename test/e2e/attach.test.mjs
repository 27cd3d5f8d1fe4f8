import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { html, serve, SLOW_PAGE } from '../support/app.mjs';
import { DRIVERS } from '../support/drivers.mjs';
import { assertFails, assertPasses, fixture, mocha, project } from '../support/project.mjs';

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

for (const [driver, module] of Object.entries(DRIVERS)) {
  // Selenium has no way to wait for a response or a navigation.
  const hasEvents = driver !== 'selenium-webdriver';
  const files = {
    'driver.mjs': module,
    'test/waiting.mjs': fixture('attach/waiting.mjs'),
    ...(hasEvents && { 'test/events.mjs': fixture('attach/page-events.mjs') }),
  };

  test(`${driver}: attach gives the waiting, explanations, the second look and the timeline`, async () => {
    const run = await mocha(project(files), [...FLAGS, '--autowait-timeline=true'], app);
    assert.deepEqual(
      [run.passed.length, Object.keys(run.errors)],
      [hasEvents ? 6 : 5, ['explains']],
      run.messages + run.output,
    );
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
  const folder = project({
    'hooks.js': fixture('attach/root-hooks.js'),
    'test/a.js': `const assert = require('node:assert/strict'); const { settled } = require('autowait');
      for (const title of ['a', 'b']) it(title, async () => { await (await page.$('#go')).click(); await settled(); assert.equal(await page.innerText('#out'), 'saved'); });`,
    'test/b.js': fixture('attach/refusals.js'),
  });
  assertPasses(await mocha(folder, [...FLAGS, '--require=./hooks.js'], { env: { PAGE: app.url } }), 3);
});
