// The settings that change what is waited for, and how the app is reached.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { LOADS, WORK } from '../conformance/cases.mjs';
import { runCases } from '../conformance/settling.mjs';
import { html, serve, SLOW_PAGE, SLOW_SPEC } from '../support/app.mjs';
import { example, EXAMPLE_TESTS } from '../support/example.mjs';
import { assertFails, assertPasses, fixture, mocha, project } from '../support/project.mjs';

const run = async (pages, spec, args = [], files = {}) =>
  mocha(project({ 'test/a.js': spec, ...files }), args, await serve(pages));

test("the example's specs pass, and fail with the waiting off", async () => {
  assertPasses(await mocha(example()), EXAMPLE_TESTS);
  assertFails(
    await mocha(example(), ['--autowait-wait=false', 'test/add.spec.js'], { env: { TODO_LATENCY: 20_000 } }),
    /Adds todo/,
  );
});

test('with the waiting off, every case of work is early', async () => {
  const names = Object.keys({ ...WORK, ...LOADS });
  const result = await runCases('page', names, ['--autowait-wait=false', '--autowait-failure-screenshots=false']);
  assert.deepEqual([result.passed, result.stats.failures], [[], names.length]);
  // A page that did not open would fail too.
  assert.deepEqual(
    Object.keys(result.errors),
    names.map((name) => `${name} has ended`),
  );
});

test('a settle that times out fails its step once, and lists what is pending', async () => {
  const pages = {
    '/': '<button></button><script src="/app.js"></script>',
    '/app.js': `function save() {\n fetch('/never?id=1'); }\ndocument.querySelector('button').onclick = save;`,
  };
  const result = await run(pages, `it('hangs', () => S('button').click()); it('goes on', () => {});`, [
    '--autowait-timeout=1500',
  ]);
  assertFails(
    result,
    /request GET http\S+\/never\?id=1, for \d+ ms\n +at .*save \(http\S+\/app\.js:2:/,
    /add "\/never" to the "ignore" setting/,
  );
  assert.deepEqual(result.passed, ['goes on']);
});

test('a long poll that the page opens costs its wait once, with a warning', async () => {
  const spec = `import { visit } from 'autowait/page'; before(() => visit('/')); ${SLOW_SPEC}`;
  const result = await run({ '/': `${SLOW_PAGE}<script>fetch('/never')</script>` }, spec, ['--autowait-timeout=2000']);
  assertPasses(result, 1);
  assert.equal(result.output.match(/taken for a long poll.*add "\/never" to the "ignore"/g).length, 1);
});

test('ignore matches by URL, by selector and by call site', async () => {
  const pages = {
    '/': `${SLOW_PAGE}<div class="ad"><img></div><script src="/tracker.js"></script><script>go.addEventListener('click', () => { fetch('/never?beacon'); document.querySelector('img').src = '/never?ad'; track(); })</script>`,
    '/tracker.js': `function track() { fetch('/never?other'); }`,
  };
  const config = `module.exports = { timeout: 3000, ignore: [/beacon$/, { selector: '.ad' }, 'site:tracker.js'] };`;
  assertPasses(await run(pages, SLOW_SPEC, [], { 'autowait.config.cjs': config }), 1);
});

test('a flag beats a variable, which beats the file, and a raised limit is waited for', async () => {
  const { env } = await serve({
    '/': html(
      '<p>idle</p>',
      `onclick = () => setTimeout(() => { document.querySelector('p').textContent = navigator.userAgent; }, 1800);`,
    ),
  });
  const files = {
    'autowait.config.js': `export default { app: 'nowhere', timerLimit: 2000, userAgent: 'file' };`,
    'test/a.js': `before(() => S('p')[0].click()); it('a', () => expect(S('p').text()).to.equal('flag'));`,
  };
  assertPasses(
    await mocha(project(files), ['--autowait-user-agent=flag'], { env: { ...env, AUTOWAIT_USER_AGENT: 'variable' } }),
    1,
  );
});

test('a folder is served, with a single-page fallback only if asked for', async () => {
  const files = {
    'public/index.html': '<h1>app</h1>',
    'test/a.js': `import { visit } from 'autowait/page'; before(() => visit('/users/7')); it('a', () => expect(S('h1').text()).to.equal('app'));`,
  };
  assertFails(await mocha(project(files), ['--autowait-app=public/']), /The page \/users\/7 answered 404/);
  assertPasses(await mocha(project(files), ['--autowait-app=public', '--autowait-spa-fallback=true']), 1);
});

test('cookies and headers reach the app', async () => {
  const spec = `it('a', () => expect(JSON.parse(S('body').text())).to.include({ cookie: 'session=1', 'x-token': 'two' }));`;
  assertPasses(
    await run({}, spec, [
      '--autowait-start-page=/headers',
      '--autowait-cookies=session=1',
      '--autowait-headers=X-Token: two',
    ]),
    1,
  );
});

test('fast-forward keeps the order of timers, moves the clocks, and the example passes without it too', async () => {
  const page = html('<button></button>', fixture('settings/fast-forward.app.js'));
  const spec = fixture('settings/fast-forward.js');
  assertPasses(await run({ '/': page, '/now': (_, response) => response.end(String(Date.now())) }, spec), 2);
  assertPasses(await mocha(example(), ['--autowait-fast-forward=false']), EXAMPLE_TESTS);
});
