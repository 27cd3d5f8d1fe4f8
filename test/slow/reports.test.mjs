import assert from 'node:assert/strict';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { html, runnerPage, serve, SLOW_NODE_SPEC, SLOW_PAGE, SLOW_SPEC } from '../support/app.mjs';
import {
  assertFails,
  assertPasses,
  fixture,
  lineOf,
  mocha,
  project,
  ROOT,
  start,
  withEnv,
  write,
} from '../support/project.mjs';

const TROUBLED = {
  '/': '<button id="go"></button><script src="/app.js"></script><script src="/gone.js"></script>',
  '/app.js': fixture('reports/troubled.app.js'),
};
const MARKUP = '</script><img src=x onerror="document.title=1">';

test('a failure tells of skips, errors and failed requests, in each kind of spec and reporter', async () => {
  const app = await serve(TROUBLED);
  const files = {
    'test/a.js': `describe('page', () => { before(() => S('#go')[0].click()); it('fails', () => expect(1, 'label').to.equal(2)); });`,
    'test/b.js': `const { browser } = require('autowait'); describe('node', () => { before(() => browser.$('#go').click()); it('fails', () => { throw new Error('no'); }); });`,
    'c.html': runnerPage(
      `describe('runner', () => { before(() => autowait.visit('/')); before(() => autowait.S('#go')[0].click()); it('fails', () => { throw new Error('no'); }); }); mocha.run();`,
    ),
  };
  const notes = [
    /timer 100 ms: a loop.*\n +started at tick \(\S+app\.js:7:\d+\)\n.*"site:app\.js:7:\d+" to the "waitFor"/,
    /TypeError: .*\n +thrown at explode \(\S+app\.js:4:/,
    /GET \S+status=500: 500/,
    /gone\.js: did not load/,
    /Screenshot: (.*png)/,
  ];
  const run = await mocha(project(files), ['test', 'c.html'], app);
  assert.equal(run.failures.length, 3);
  for (const { err } of run.failures) {
    for (const note of notes) assert.match(err.message, note);
    assert.ok(existsSync(join(run.cwd, notes.at(-1).exec(err.message)[1])));
  }
  for (const reporter of ['spec', 'xunit'])
    assertFails(await mocha(run.cwd, ['test/a.js', '-R', reporter], app), /taken for a poller/, /Screenshot/);
});

test('a failure says how far time has jumped, if it has', async () => {
  const messageWith = async (fastForward) => {
    const flags = ['--autowait-failure-screenshots=false', `--autowait-fast-forward=${fastForward}`];
    const spec = SLOW_SPEC.replace("'saved'", "'lost'");
    const page = html(
      '<button id="go"></button><p id="out"></p>',
      `go.onclick = () => setTimeout(() => out.append('saved'), 1400);`,
    );
    return (await mocha(project({ 'test/a.js': spec }), flags, await serve({ '/': page }))).errors['app saves'].message;
  };
  assert.doesNotMatch(await messageWith(false), /jumped/);
  assert.match(await messageWith(true), /\nTime has jumped ahead by \d\.\d s.* add --autowait-fast-forward=false\.$/);
});

test("the app's uncaught errors fail a test only if asked", async () => {
  const [folder, app] = [project({ 'test/a.js': `it('clicks', () => S('#go')[0].click());` }), await serve(TROUBLED)];
  assertPasses(await mocha(folder, [], app), 1);
  assertFails(
    await mocha(folder, ['--autowait-fail-on-app-error=true'], app),
    /The app threw an uncaught error: TypeError/,
  );
});

test('the self-audit reports a change with no known cause, and not background work', async () => {
  const page = html(
    '<p id="clock"></p><p id="mystery"></p>',
    `setInterval(() => { clock.textContent = Date.now(); }, 600);
    function unseen() { Atomics.waitAsync(new Int32Array(new WebAssembly.Memory({ shared: true, initial: 1, maximum: 1 }).buffer), 0, 0, 800).value.then(() => { mystery.textContent = 'late'; }); }`,
  );
  const spec = `import { sut } from 'autowait/page'; before(() => sut().unseen()); it('sees it', () => wait.until(() => S('#mystery').text()));`;
  const run = await mocha(project({ 'test/a.js': spec }), [], await serve({ '/': page }));
  assert.deepEqual(run.output.match(/\S+(?= changed with no known cause)/g), ['p#mystery']);
});

test('jitter exposes search results that arrive out of order, and its seed repeats that', async () => {
  const page = html(
    '<input><p></p>',
    `oninput = async ({ target }) => { document.querySelector('p').textContent = await (await fetch('/slow?wait=' + target.value.length * 30 + '&body=' + target.value)).text(); };`,
  );
  const spec = `before(() => { for (const text of ['a', 'ab', 'abc']) S('input').val(text)[0].dispatchEvent(new Event('input', { bubbles: true })); });
    it('shows the last search', () => expect(S('p').text()).to.equal('abc'));`;
  const [folder, app] = [project({ 'test/a.js': spec }), await serve({ '/': page })];
  assertPasses(await mocha(folder, [], app), 1);
  for (let round = 0; round < 2; round++)
    assertFails(
      await mocha(folder, ['--autowait-jitter=10', '--autowait-jitter-max=1000'], app),
      /expected 'a' to equal 'abc'/,
      /--autowait-jitter=10/,
    );
  assert.match((await mocha(folder, ['--autowait-jitter=true'], app)).output, /Jitter is on, with the seed \d+/);
});

test('the timeline merges workers, opens with 2,000 tests, puts slow waits first, and keeps text as text', async () => {
  const folder = project({
    'test/a.js': `describe(${JSON.stringify(MARKUP)}, () => { before(() => { console.log(${JSON.stringify(MARKUP)}); S('#go').click(); S('body')[0].ownerDocument.defaultView.setTimeout(() => {}, 1400); }); it('a', () => {}); });`,
    'test/b.js': SLOW_NODE_SPEC,
    'test/c.js': `for (let index = 0; index < 2000; index++) it('quick ' + index, () => S('p'));`,
    'look.js': fixture('reports/timeline.js'),
  });
  assertPasses(
    await mocha(folder, ['--parallel', '--jobs=2', '--autowait-timeline=true'], await serve({ '/': SLOW_PAGE })),
    2002,
  );
  // Its policy admits no script but its own.
  const report = readFileSync(join(folder, 'autowait-results/timeline.html'), 'utf8');
  write(folder, { 'report/index.html': report.replace(/<meta http-equiv[^>]*>/, '') });
  assertPasses(await mocha(folder, ['look.js', '--autowait-app=report'], { env: { MARKUP } }), 3);
});

test('coverage is kept across page loads and workers, and taken from an instrumented app', async () => {
  const source =
    'function first() {\n  return 1;\n}\nfunction second() {\n  return 2;\n}\nfunction never() {\n  return 3;\n}\n';
  const folder = project({
    'public/index.html': '<script src="app.js"></script><script src="built.js"></script>',
    'public/app.js': source,
    'src/own.js': 'var own = 1;\n',
    'test/a.js': `import { sut, visit } from 'autowait/page'; it('calls', () => sut().first()); it('reloads', () => visit('/'));`,
    'test/b.js': `const { browser, visit } = require('autowait'); it('calls', () => browser.execute(() => second())); it('reloads', () => visit('/'));`,
  });
  write(folder, {
    'public/built.js': createInstrumenter().instrumentSync('var own = 1;\n', join(folder, 'src/own.js')),
  });
  const run = await mocha(folder, ['--parallel', '--jobs=2', '--autowait-app=public', '--autowait-coverage=true']);
  assertPasses(run, 4);
  assert.match(run.output, /app\.js +\| +66\.66/);
  const lcov = readFileSync(join(folder, 'coverage/lcov.info'), 'utf8');
  assert.match(lcov, /SF:public\/app\.js[^]*DA:2,1\nDA:5,1\nDA:8,0[^]*SF:src\/own\.js[^]*DA:1,4/);
  assert.ok(existsSync(join(folder, 'coverage/coverage-final.json')));
});

test('autowait serve runs page specs and runner pages in any browser, and shows what it waits for', async (context) => {
  const folder = project({
    'specs/a.js': fixture('reports/served.js'),
    'specs/page.html': runnerPage(
      `before(() => autowait.visit('/')); ${SLOW_SPEC.replaceAll('S(', 'autowait.S(')} mocha.run();`,
    ),
  });
  const app = await serve({ '/': SLOW_PAGE });
  const server = start(folder, [join(ROOT, 'dist/cli.js'), 'serve', 'specs', 'specs/page.html'], {
    ...app.env,
    MARKUP,
  });
  context.after(() => server.child.kill());
  const [, specs, page] = await server.until(/(http\S+)\n(http\S+)\n/);
  const map = await (await fetch(new URL('specs.js.map', specs))).json();
  assert.ok(map.sources.includes('specs/a.js'));
  const variables = { MARKUP, SPECS: specs, PAGE: page, LINE: lineOf('reports/served.js', 'throw') };
  const look = fixture('reports/watch-served.mjs');
  assertPasses(
    await mocha(write(folder, { 'look.mjs': look }), ['look.mjs', '--timeout=20000'], withEnv(app, variables)),
    2,
  );
});
