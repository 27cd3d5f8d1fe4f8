// What a run needs in CI.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { html, runnerPage, serve } from '../support/app.mjs';
import { assertFails, assertPasses, mocha, project, startMocha } from '../support/project.mjs';

const PARALLEL = ['--parallel', '--jobs=2'];
const app = await serve({
  '/': html(
    '<button>Add</button><p></p>',
    `const show = () => (document.querySelector('p').textContent = (localStorage.count ?? 0) + document.cookie);
    onclick = () => fetch('/slow?wait=1000').then(() => { localStorage.count = Number(localStorage.count ?? 0) + 1; document.cookie = 'a=1'; show(); });
    show();`,
  ),
});
const plainFiles = Object.fromEntries(
  [...'abcdefg'].map((name) => [
    `test/${name}.js`,
    [1, 2, 3].map((n) => `describe('${name}${n}', () => it('', () => {}));`).join(''),
  ]),
);

test('the shards hold each file once, and each has the set-up', async () => {
  const folder = project({ ...plainFiles, 'setup.js': `it('setup', () => {});` });
  const run = async (shard, more = []) => (await mocha(folder, [`--autowait-shard=${shard}`, ...more])).passed;
  const shards = [await run('1/3'), await run('2/3', PARALLEL), await run('3/3', ['--file=setup.js'])];
  const filesOf = (titles) => [...new Set(titles.map(([letter]) => letter))].toSorted().join('');
  assert.deepEqual(shards.map(filesOf), ['abc', 'de', 'fgs']);
  assertFails(await mocha(folder, ['--autowait-shard=0/3']), /such as 2\/3/);
});

test('a shuffle changes the order of files and top-level suites, and its seed repeats it', async () => {
  const page = [1, 2, 3, 4, 5, 6].map((n) => `describe('p${n}', () => it('', () => S('p')));`).join('');
  const folder = project({ ...plainFiles, 'test/p.js': page });
  const first = await mocha(folder, ['--autowait-shuffle=true'], app);
  const [flag] = /--autowait-shuffle=\d+/.exec(first.output);
  assert.deepEqual((await mocha(folder, [flag], app)).passed, first.passed);
  const { passed } = await mocha(folder, ['--autowait-shuffle=3'], app);
  const of = (letter) => passed.filter((title) => title.startsWith(letter));
  assert.deepEqual(passed.toSorted(), first.passed.toSorted());
  for (const titles of [passed.map(([letter]) => letter), of('a').concat(of('b')), of('p')])
    assert.notDeepEqual(titles, titles.toSorted());
});

test("isolate: 'test' gives each test and retry a fresh app, and a test that needs its retry is flaky", async () => {
  const spec = (entry) => `import { getText, user } from '${entry}'; import { expect } from 'chai';
    describe('${entry}', () => {
      beforeEach(() => user.click('button'));
      it('counts', async () => expect(await getText('p')).to.equal('1a=1'));
      it('counts again', async function () { expect([await getText('p'), this.test.currentRetry()]).to.eql(['1a=1', 1]); });
    });`;
  const folder = project({ 'test/a.mjs': spec('autowait/page'), 'test/b.mjs': spec('autowait') });
  const run = await mocha(folder, ['--autowait-isolate=test', '--retries=1', ...PARALLEL], app);
  assertPasses(run, 4);
  assert.match(run.output, /2 tests are flaky.*\n {2}- autowait\S* counts again \(at try 2\)/);
});

test('a duration includes the waiting, which makes no test slow, and JUnit links the screenshot', async () => {
  const tests = (click) =>
    `it('waits', function () { this.timeout(900).slow(900); ${click}; }); it('fails', () => { throw new Error('no'); });`;
  const folder = project({
    'a.js': tests(`S('button').click()`),
    'b.html': runnerPage(`before(() => autowait.visit('/')); ${tests(`autowait.S('button').click()`)} mocha.run();`),
  });
  const { passes } = await mocha(folder, ['a.js', 'b.html'], app);
  assert.deepEqual(
    passes.map(({ duration, speed }) => [duration >= 1000, speed]),
    [
      [true, 'fast'],
      [true, 'fast'],
    ],
  );
  await mocha(folder, ['a.js', '-R', 'xunit', '-O', 'output=junit.xml'], app);
  const [, path] = /<system-out>\[\[ATTACHMENT\|(.*)\]\]<\/system-out><\/testcase>/.exec(
    readFileSync(join(folder, 'junit.xml'), 'utf8'),
  );
  assert.equal(readFileSync(join(folder, path), 'latin1').slice(1, 4), 'PNG');
});

test('Ctrl-C under --parallel ends with the results so far', async () => {
  const folder = project({
    'test/a.js': `it('is quick', () => {});`,
    'test/b.js': `it('is endless', function (done) { this.timeout(0); S('p'); });`,
  });
  const run = startMocha(folder, PARALLEL, app);
  await run.until(/is quick/);
  run.child.kill('SIGINT');
  const { code, output } = await run.ended;
  assert.equal(code, 130);
  assert.match(output, /1 passing \(\w+\)\s*$/);
});
