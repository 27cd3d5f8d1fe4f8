// After a freeze or a crash, each test that did not run is reported as skipped, with the reason.
import assert from 'node:assert/strict';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { html, serve } from '../support/app.mjs';
import { assertFails, mocha, project, ROOT } from '../support/project.mjs';

const app = await serve({ '/': html('<p>app</p>') });
const QUICK = ['--autowait-timeout=1500', '--timeout=1500'];
const titles = (tests) => tests.map(({ fullTitle }) => fullTitle).toSorted();

const NODE = `const { browser } = require('autowait');
  const lose = () => browser.sendCommand('Page.crash', {}).catch(() => {});`;
const PAGE = `const lose = () => { while (S); };`;

const around = (name, hook) => `
  describe('${name}', () => { ${hook}; it('one', () => {}); it('two', () => {}); describe('inner', () => it('three', () => {})); });
  describe('${name} later', () => it('four', () => {}));`;
const rest = (name) => [`${name} two`, `${name} inner three`, `${name} later four`];

function assertSkipped(run, skipped, reason) {
  assertFails(run, /tests? (was|were) skipped, because/);
  assert.deepEqual(titles(run.pending), skipped.toSorted(), run.messages);
  for (const { err } of run.pending) assert.match(err.message, reason);
}

test('a crash in any hook of a Node spec skips the rest of its file, also with --parallel', async () => {
  const files = Object.fromEntries(
    ['before', 'beforeEach', 'afterEach', 'after'].map((hook) => [
      `test/${hook}.js`,
      NODE + around(hook, `${hook}(lose)`),
    ]),
  );
  files['test/skips.js'] = `${NODE} it('skips itself', async function () { await lose(); this.skip(); });`;
  const run = await mocha(project(files), ['--parallel', '--jobs=2', '--retries=1', '--timeout=20000'], app);
  const skipped = ['before one', 'beforeEach one', ...['before', 'beforeEach', 'afterEach'].flatMap(rest)];
  assertSkipped(run, [...skipped, 'after later four'], /^Skipped, because the ".*" hook.* failed: .*crashed/);
  assert.deepEqual([run.stats.failures, run.stats.passes], [5, 4], run.messages);
});

test('a freeze in a hook of a page spec skips the rest, and a retry does not pass for it', async () => {
  const files = {
    'test/a.js': PAGE + around('a', 'before(lose)'),
    'test/b.js': `${PAGE} describe('b', () => { afterEach(lose); it('fails', () => expect(1).to.equal(2)); it('next', () => {}); });`,
    'test/c.js': `it('runs', () => S('p'));`,
  };
  const run = await mocha(project(files), [...QUICK, '--retries=2'], app);
  assertSkipped(run, ['a one', ...rest('a'), 'b fails', 'b next'], /The page froze/);
  assert.deepEqual([run.passed, run.stats.failures], [['runs'], 2]);
});

test('a crash in a root hook skips one file, or all if it comes ahead of them', async () => {
  const spec = (name) => `require('autowait'); it('${name}', () => {});`;
  const files = { 'test/a.js': spec('a'), 'test/b.js': spec('b') };
  const run = (hook) => {
    const hooks = `${NODE} let calls = 0; exports.mochaHooks = { async ${hook}() { if (calls++ === 0) { await browser.getTitle(); await lose(); } } };`;
    return mocha(project({ ...files, 'hooks.js': hooks }), ['--require=./hooks.js', '--timeout=20000'], app);
  };
  const each = await run('beforeEach');
  assertSkipped(each, ['a'], /crashed/);
  assert.deepEqual(each.passed, ['b']);
  assertSkipped(await run('beforeAll'), ['a', 'b'], /crashed/);
});

test('a freeze after the last step of a file fails the run', async () => {
  const files = {
    'test/a.js': `import { sut } from 'autowait/page'; it('a', () => sut().addEventListener('pagehide', () => { for (;;); }));`,
    'test/b.js': `const { browser, withoutWaiting } = require('autowait');
      it('b', withoutWaiting(() => browser.sendCommand('Page.crash', {}).catch(() => {})));`,
  };
  const run = await mocha(project(files), QUICK, app);
  assertFails(run, /end of test.a\.js: .*The page froze/, /end of test.b\.js: .*crashed/);
});

test('a freeze in a runner page skips its other tests', async () => {
  const page = (script) => `<!doctype html><script src="/node_modules/mocha/mocha.js"></script><div id="mocha"></div>
    <script>mocha.setup('bdd'); const lose = () => { for (;;); }; ${script}; mocha.run();</script>`;
  const folder = project({ 'a.html': page(around('a', 'afterEach(lose)')) });
  symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'));
  const run = await mocha(folder, ['a.html', '--grep=three', '--invert', ...QUICK]);
  assertSkipped(run, ['a two', 'a later four'], /The page froze/);
  assert.deepEqual(run.passed, ['a one']);
});
