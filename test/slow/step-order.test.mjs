// A page spec's steps run when Mocha in Node says so, and a fault is blamed on the step that caused it.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runnerPage } from '../support/app.mjs';
import { assertFails, mocha, project } from '../support/project.mjs';

const PAGE = ['--autowait-page-specs=a.js', '--autowait-failure-screenshots=false'];

const COUNTED = `for (let index = 0; index < 50; index++) it('test ' + index, () => console.log('RAN', index));`;
const SKIP = `(test) => { test.pending = test.title === 'test 30'; }`;

test('a test that a reporter, a global set-up or a root hook skips as it begins does not run', async () => {
  const folder = project({
    'a.js': COUNTED,
    'reporter.js': `module.exports = function (runner) { runner.on('test', ${SKIP}); };`,
    'global.js': `exports.mochaGlobalSetup = function () { this.on('test', ${SKIP}); };`,
    'root.js': `exports.mochaHooks = { beforeEach() { (${SKIP})(this.currentTest); } };`,
  });
  for (const args of [['-R', './reporter.js'], ['--require=./global.js'], ['--require=./root.js']]) {
    const { stdout, output } = await mocha(folder, ['a.js', ...PAGE, ...args]);
    assert.equal(stdout.match(/RAN/g)?.length, 49, output);
    assert.doesNotMatch(stdout, /RAN 30/);
  }
});

test('a freeze among quick steps fails the step that froze', async () => {
  const folder = project({ 'a.js': `${COUNTED} it('freezes', () => { for (;;); }); it('is skipped', () => {});` });
  const run = await mocha(folder, ['a.js', ...PAGE, '--timeout=500', '--autowait-timeout=500']);
  assertFails(run, /^freezes: .*The page froze/);
  assert.deepEqual([run.stats.passes, run.stats.failures, run.stats.pending], [50, 1, 1]);
});

const ROW = (last) =>
  `describe('row', () => { for (let index = 0; index < 150; index++) it('test ' + index, () => { if (index % 10 === 7 && index > 120) { ${last} } }); });`;
const BLOCK = 'for (const end = Date.now() + 400; Date.now() < end; );';

for (const [kind, file, wrap, flags] of [
  ['page spec', 'a.js', (spec) => spec, ['--autowait-page-specs=test']],
  ['runner page', 'a.html', (spec) => runnerPage(`${spec} mocha.run();`), []],
]) {
  test(`in a row of quick tests of a ${kind}, a freeze fails the test that froze, and a pause loses or repeats none`, async () => {
    const folder = project({ [`test/${file}`]: wrap(ROW(`if (index < 140) ${BLOCK} else for (;;);`)) });
    const run = await mocha(folder, [`test/${file}`, ...flags, '--timeout=1000', '--autowait-timeout=1000']);
    assertFails(run, /^row test 147: .*The page froze/);
    assert.deepEqual(
      run.passed,
      Array.from({ length: 147 }, (_, index) => `row test ${index}`),
    );
    assert.deepEqual([run.stats.failures, run.stats.pending], [1, 2]);
  });
}

test('a freeze in a hook between quick tests fails that hook', async () => {
  const folder = project({ 'a.js': `let count = 0; afterEach(() => { if (++count === 40) for (;;); }); ${COUNTED}` });
  const run = await mocha(folder, ['a.js', ...PAGE, '--timeout=500', '--autowait-timeout=500']);
  assertFails(run, /^"after each" hook.*: .*The page froze/, /because the "after each" hook for "test 39" failed/);
  assert.deepEqual([run.stats.failures, run.stats.pending], [1, 10]);
});

test('where an uncaught error in Node turns Mocha from its way, each step that is left runs once', async () => {
  const folder = project({
    'a.js': `describe('first', () => { let count = 0; beforeEach(() => { if (++count === 20) console.log('THROW'); }); ${COUNTED} });
      describe('second', () => { for (let index = 0; index < 9; index++) it('test', () => console.log('SECOND')); });`,
    'throw.js': `const { log } = console;
      console.log = (...args) => (args.includes('THROW') ? process.emit('uncaughtException', new Error('in Node')) : log(...args));`,
  });
  const run = await mocha(folder, ['a.js', ...PAGE, '--require=./throw.js']);
  assertFails(run, /"before each" hook for "test 19": Error: in Node/);
  assert.deepEqual([run.stats.passes, run.stats.failures], [19 + 9, 1]);
  assert.equal(run.stdout.match(/SECOND/g).length, 9);
});
