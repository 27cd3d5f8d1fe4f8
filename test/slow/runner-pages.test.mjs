import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { freePort, runnerPage, serve, SLOW_PAGE } from '../support/app.mjs';
import { example } from '../support/example.mjs';
import {
  assertPasses,
  fixture,
  mocha,
  project,
  ROOT,
  start,
  testEachFails,
  withEnv,
  write,
} from '../support/project.mjs';

const app = await serve({ '/': SLOW_PAGE });
const run = (page, args = [], files = {}) =>
  mocha(project({ 'test/page.html': page, ...files }), ['test/page.html', ...args], app);
const SUITE = `describe('a', function () { it('one', function () {}); it('two', function () { expect(1).to.equal(2); }); it('three', function () {}); }); mocha.run();`;
const CLICK = fixture('runner-pages/click.js');

test('a test may send its own window the events of a page that is left', async () => {
  const leaves = `it('leaves', function () { dispatchEvent(new Event('pagehide')); dispatchEvent(new Event('unload')); });`;
  assertPasses(await run(runnerPage(`${leaves} ${CLICK} mocha.run();`)), 2);
});

for (const version of [1, 12]) {
  test(`on Mocha ${version}, Node's reporter, --grep and --bail apply`, async () => {
    const all = await run(runnerPage(`mocha.reporter('spec'); ${SUITE}`, version), ['-R', 'tap']);
    assert.match(all.stdout, /^ok 1 a one\nnot ok 2 a two\n[^]*ok 3 a three\n[^]*1\.\.3\n$/);
    assert.equal(all.code, 1);
    assertPasses(await run(runnerPage(SUITE, version), ['--grep=two', '--invert']), 2);
    assert.equal((await run(runnerPage(SUITE, version), ['--bail'])).stats.tests, 2);
    assertPasses(await run(runnerPage(SUITE, version), ['--dry-run']), 3);
  });
}

test('a page may start Mocha from an AMD loader', async () => {
  const page = `<div id="mocha"></div><script src="../node_modules/requirejs/require.js"></script><script>
    require(['../node_modules/mocha10/mocha.js', '../node_modules/chai4/chai.js'], (_, chai) => { mocha.setup('bdd'); expect = chai.expect; require(['suite'], () => mocha.run()); });</script>`;
  assertPasses(await run(page, [], { 'test/suite.js': `define(() => { ${CLICK} });` }), 1);
});

test('a page may poll a loading frame to plant mocks in it', async () => {
  const { env } = await serve({
    '/': `<script src="/slow?wait=200&type=text/javascript"></script><script>document.title = window.mock</script>`,
  });
  const page = runnerPage(fixture('runner-pages/plant-mock.js'));
  assertPasses(await mocha(project({ 'test/page.html': page }), ['test/page.html'], { env }), 1);
});

test('a page may be taken by URL, or from the folder of the app', async () => {
  const { url } = await serve({ '/': SLOW_PAGE, '/test/page': runnerPage(`${CLICK} mocha.run();`) });
  assertPasses(await mocha(project(), [`--autowait-runner-url=${url}/test/page`]), 1);
  const files = { 'www/test/page.html': runnerPage(`${CLICK} mocha.run();`), 'www/index.html': SLOW_PAGE };
  assertPasses(await mocha(project(files), ['www/test/page.html', '--autowait-app=www']), 1);
});

test('a thousand ordinary tests get the results that they get without autowait', async () => {
  const suite = fixture('runner-pages/thousand.js');
  const page = runnerPage(suite, '', '<script src="../node_modules/sinon/pkg/sinon.js"></script>');
  let report;
  const unaided = new Promise((resolve) => (report = resolve));
  const other = await serve({
    '/test/page': page,
    '/results': async (request, response) => response.end(report((await request.toArray()).join(''))),
    '/ended': (_, response) => unaided.then(() => response.end()),
  });
  const opener = project({ 'test/a.mjs': fixture('runner-pages/open-in-frame.mjs') });
  assertPasses(await mocha(opener, [], withEnv(app, { PAGE: `${other.url}/test/page` })), 1);
  const { tests, passed, errors, stats } = await run(page);
  const states = new Set(passed);
  assert.equal(
    tests
      .map(
        ({ fullTitle }) =>
          `${fullTitle} ${states.has(fullTitle) ? 'passed' : errors[fullTitle] ? 'failed' : 'pending'}`,
      )
      .join(),
    await unaided,
  );
  assert.ok(stats.tests === 1000 && stats.failures > 0 && stats.pending > 0);
});

const BAD = {
  'never starts Mocha': [
    'idle.html',
    runnerPage(`it('a', function () {});`),
    /never started Mocha\.\nIt must load mocha\.js and call mocha\.run\(\)/,
  ],
  'lacks a script': [
    'lacking.html',
    runnerPage(`it('a', function () {}); mocha.run();`, '', '<script src="gone.js"></script>'),
    /The script \S+\/test\/gone\.js did not load/,
  ],
  'throws as it loads': [
    'throws.html',
    runnerPage(`missing(); mocha.run();`),
    /never started Mocha[^]*throws\.html:\d+ threw as the page loaded: ReferenceError: missing/,
  ],
  'is navigated away by a test': [
    'leaves.html',
    runnerPage(`it('leaves', function () { location.href = '/'; }); it('b', function () {}); mocha.run();`),
    /leaves: .*navigated away or reloaded/,
  ],
};
testEachFails(BAD, (name) => `a page that ${name} fails, and says so`, [], app);

test("the docs' gulp recipe passes on the exit code, and stops the server when tests fail", async () => {
  const [, gulpfile] = /```js\n(\/\/ gulpfile[^]*?)```/.exec(readFileSync(join(ROOT, 'docs/runner-pages.md'), 'utf8'));
  const port = await freePort();
  const gulp = (page) => {
    const folder = write(example(), {
      'gulpfile.mjs': gulpfile.replaceAll('localhost:3000', `127.0.0.1:${port}`),
      'test/runner.html': page,
    });
    return start(folder, [join(ROOT, 'node_modules/gulp/bin/gulp.js'), 'test'], { TODO_PORT: port }).ended;
  };
  assert.equal((await gulp(runnerPage(`it('a', function () {}); mocha.run();`))).code, 0);
  const failed = await gulp(runnerPage(SUITE));
  assert.deepEqual([failed.code, /1 failing/.test(failed.output)], [1, true]);
  await assert.rejects(fetch(`http://127.0.0.1:${port}`));
});

test('a suite that opens itself in a new tab does not run there too', async () => {
  const page = runnerPage(fixture('runner-pages/new-tab.js'));
  assertPasses(await run(page), 1);
});
