// Specs that use each interface and each runtime feature of Mocha, and a reporter that writes down all that it hears.
import { fixture } from './project.mjs';

export const REPORTER = fixture('mocha-features/reporter.js');

const LOG = `() => console.log('LOG hook')`;

/** Each is a spec, its file's name, and Mocha's flags. */
export const RUNS = {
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
