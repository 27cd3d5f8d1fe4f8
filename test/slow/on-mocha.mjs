// What must hold on each version of Mocha, with specs that use each of its interfaces and runtime features.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { serve, SLOW_NODE_SPEC, SLOW_PAGE, SLOW_SPEC } from '../support/app.mjs';
import { assertFails, fixture, mocha, project, ROOT, start, startMocha, write } from '../support/project.mjs';

/** It writes down all that it hears. */
const REPORTER = fixture('mocha-features/reporter.js');

const LOG = `() => console.log('LOG hook')`;

/** Each is a spec, its file's name, and Mocha's flags. */
const RUNS = {
  bdd: [fixture('mocha-features/steps.js') + fixture('mocha-features/changes.js'), 'a.js'],
  only: [fixture('mocha-features/only.js'), 'a.mjs', '--retries=1', '--slow=9', '--check-leaks'],
  tdd: [
    `suite('s', () => { suiteSetup(${LOG}); teardown(${LOG}); test('a', () => {}); test.skip('b'); test('c', () => { throw new Error('c'); }); test('d', () => {}); });`,
    'a.js',
    '--ui=tdd',
    '--bail',
  ],
  qunit: [
    `suite('s'); before(${LOG}); test('a', () => {}); suite('t'); test('b', () => {}); test('x', () => {});`,
    'a.js',
    '--ui=qunit',
    '--grep=x',
    '--invert',
  ],
  exports: [
    `module.exports = { before: ${LOG}, s: { afterEach: ${LOG}, a() {}, t: { async b() {} } } };`,
    'a.js',
    '--ui=exports',
    '--async-only',
  ],
};

/** Suites of many shapes, in which each step logs all that it can see of its place in the run. */
const NESTED = fixture('step-order/nested.js');

const { env } = await serve({ '/': SLOW_PAGE });

/** With no version, the one that is installed as `mocha`. */
export function testOnMocha(version = '') {
  test(`on Mocha ${version || 11}, a built-in reporter and the console say the same as in plain Mocha, in the same order`, async () => {
    for (const [spec, ...flags] of [[NESTED + RUNS.bdd[0]], [NESTED, '--grep=suite 1.*test [01]', '--invert']]) {
      const folder = project({ 'a.js': spec });
      const args = ['a.js', '-R', 'tap', ...flags];
      const [plain, inPage] = await Promise.all([
        start(folder, [join(ROOT, `node_modules/mocha${version}/bin/mocha.js`), ...args]).ended,
        mocha(folder, [...args, '--autowait-page-specs=a.js', '--autowait-failure-screenshots=false'], { version }),
      ]);
      const lines = ({ stdout }) => stdout.match(/^(LOG|ok|not ok|#) .*/gm);
      assert.ok(lines(plain).length > 100);
      assert.deepEqual(lines(inPage), lines(plain));
      assert.doesNotMatch(inPage.output, /left it out/);
    }
  });

  test(`on Mocha ${version || 11}, reporters hear the same of a page spec as of that spec in plain Mocha`, async () => {
    for (const [name, [spec, file, ...flags]] of Object.entries(RUNS)) {
      const folder = project({ [file]: spec, 'reporter.js': REPORTER });
      const args = [file, '-R', './reporter.js', ...flags];
      const [plain, inPage] = await Promise.all([
        start(folder, [join(ROOT, `node_modules/mocha${version}/bin/mocha.js`), ...args]).ended,
        mocha(folder, [...args, `--autowait-page-specs=${file}`, '--autowait-failure-screenshots=false'], { version }),
      ]);
      const heard = ({ code, stdout, output }) => {
        const [logs, events] = stdout.split('EVENTS ');
        assert.ok(events, output);
        return { name, code, logs: logs.split('\n'), events: JSON.parse(events).map((event) => JSON.stringify(event)) };
      };
      assert.ok(heard(plain).events.some((event) => event.startsWith('["pass"')));
      assert.deepEqual(heard(inPage), heard(plain));
    }
  });

  test(`on Mocha ${version || 11}, a failure prints its message, its diff, and then what happened`, async () => {
    const spec = `it('differs', () => expect(S('#go').length, 'buttons').to.equal(2)); it('throws', () => S('#go').lost());`;
    const { stdout } = await mocha(project({ 'test/a.js': spec }), ['-R', 'spec'], { env, version });
    assert.match(stdout, /1\) differs:\s+buttons\s+\+ expected - actual[^]*Page: http[^]*test\/a\.js:1[^]*2\) throws:/);
    assert.match(stdout, /2\) throws:\s+TypeError: .*lost is not a function[^]*Page: http/);
  });

  test(`on Mocha ${version || 11}, all kinds of spec share a parallel run`, async () => {
    const files = {
      'test/a.js': SLOW_SPEC,
      'test/b.js': SLOW_NODE_SPEC,
      'test/c.js': `it('is plain', () => {});`,
      'test/d.js': SLOW_SPEC.replace('saved', 'lost'),
    };
    const result = await mocha(project(files), ['--parallel', '--jobs=2'], { env, version });
    assert.deepEqual(result.passed.toSorted(), ['app saves', 'from Node saves', 'is plain']);
    assertFails(result, /expected 'saved' to equal 'lost'/, /test\/d\.js:3/);
  });

  test(`on Mocha ${version || 11}, --watch keeps the browser, and runs again when an import changes`, async () => {
    const folder = project({
      'test/a.js': `import { word } from '../word.ts'; it('logs', () => console.log(word, S('#go').length, sessionStorage.runs = Number(sessionStorage.runs ?? 0) + 1));`,
      'word.ts': `export const word: string = 'first';`,
    });
    const watching = startMocha(folder, ['--watch', '--autowait-keep-storage=true'], { env, version });
    await watching.until(/first 1 1[^]*1 passing/);
    write(folder, { 'word.ts': `export const word = 'second';` });
    await watching.until(/second 1 2[^]*1 passing/);
    watching.child.kill('SIGINT');
    await watching.ended;
  });
}
