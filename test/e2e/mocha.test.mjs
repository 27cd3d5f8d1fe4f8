// Mocha behaves as it always does.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { serve, SLOW_NODE_SPEC, SLOW_PAGE, SLOW_SPEC } from '../support/app.mjs';
import { assertFails, assertPasses, fixture, mocha, project } from '../support/project.mjs';

const { env } = await serve({ '/': SLOW_PAGE });
const run = (files, args = [], options = {}) => mocha(project(files), args, { env, ...options });

test('the three kinds of spec and plain tests share a run, in order, and a global set-up can choose the app', async () => {
  const files = {
    'setup.js': `exports.mochaGlobalSetup = () => { process.env.AUTOWAIT_APP = '${env.AUTOWAIT_APP}'; }; exports.mochaGlobalTeardown = () => console.log('torn down');`,
    'test/a.js': SLOW_SPEC,
    'test/b.js': SLOW_NODE_SPEC,
    'test/c.js': `describe('plain', () => it('is in Node', () => require('node:fs')));`,
    'test/d.js': `require('../helper.js')();`,
    'helper.js': `module.exports = () => { ${SLOW_SPEC} };`,
  };
  const result = await run(files, ['--require', './setup.js'], { env: {} });
  assert.deepEqual(result.passed, ['app saves', 'from Node saves', 'plain is in Node', 'app saves'], result.messages);
  assert.match(result.output, /torn down/);
});

test('plain tests start no browser, whatever their comments, strings and own S say', async () => {
  const spec = `const S = (text) => text; // import 'autowait/page'\nit('is plain', () => S("require('autowait') S('#a')"));`;
  assertPasses(await run({ 'test/a.js': spec }, ['--autowait-binary=/nowhere'], { env: {} }), 1);
});

test('--grep, --bail, .only and --forbid-only', async () => {
  const files = {
    'test/a.js': `it('one', () => S('p')); it('two', () => { throw new Error('two'); });`,
    'test/b.js': `describe('b', () => { it('three', () => S('p')); });`,
  };
  assert.deepEqual((await run(files, ['--grep', 'one|three'])).passed, ['one', 'b three']);
  assert.deepEqual((await run(files, ['--bail'])).stats.tests, 2);
  const only = {
    ...files,
    'test/b.js': files['test/b.js'].replace('it(', 'it.only('),
    'test/c.js': `it('plain', () => {});`,
  };
  assert.deepEqual((await run(only)).passed, ['b three']);
  assertFails(await run(only, ['--forbid-only']), /`.only` is forbidden/);
});

test('the TDD interface, TypeScript, top-level await, and a reporter that needs the total', async () => {
  const spec = `import { suite } from 'mocha'; const id: string = await Promise.resolve('#go');
    suite('tdd', () => { suiteSetup(() => { S(id).click(); }); test('saves', () => { chai.assert.equal(S('#out').text(), 'saved'); }); });`;
  const result = await run({ 'a.ts': spec }, ['a.ts', '--ui=tdd', '-R', 'json-stream']);
  assert.match(result.stdout, /^\["start",\{"total":1\}\]\n\["pass",\{"title":"saves","fullTitle":"tdd saves"/);
});

test("neither settling nor the browser's start is charged to Mocha's timeout", async () => {
  const files = {
    'test/a.mjs': `import { settled } from 'autowait/page'; it('in the page', async () => { S('#go').click(); await settled(); });`,
    'test/b.js': `const { browser } = require('autowait'); it('in Node', () => browser.$('#go').click());`,
    'hooks.js': `exports.mochaHooks = { async beforeAll() { this.timeout(1000); console.log(await require('autowait').browser.$('#out').getText()); } };`,
  };
  const result = await run(files, ['--timeout=350', '--require', './hooks.js']);
  assertPasses(result, 2);
  assert.match(result.stdout, /idle/);
});

test("sinon's fake clock and server in a spec neither hang the run nor blind it", async () => {
  const spec = `import { fakeServer } from 'nise';
    before(() => { sinon.useFakeTimers(); fakeServer.create(); const request = new XMLHttpRequest(); request.open('GET', '/a'); request.send(); setTimeout(() => {}, 50); });
    ${SLOW_SPEC}`;
  const node = `const clock = require('sinon').useFakeTimers; before(() => { global.clock = clock({ toFake: ['setTimeout', 'Date', 'performance'] }); }); after(() => global.clock.restore()); ${SLOW_NODE_SPEC}`;
  assertPasses(await run({ 'test/a.js': spec, 'test/b.js': node }), 2);
});

test('a Node spec can ask for BiDi, and WebdriverIO prints nothing into the report', async () => {
  const spec = fixture('mocha/bidi.js');
  const result = await run({ 'test/a.js': spec }, ['--autowait-capabilities={"webSocketUrl":true}']);
  assertPasses(result, 2);
  assert.equal(result.stdout, 'hi\n');
});

test('--delay holds page specs too', async () => {
  assertPasses(
    await run({ 'test/a.js': SLOW_SPEC, 'test/b.js': `setTimeout(() => { it('late', () => {}); run(); }, 10);` }, [
      '--delay',
    ]),
    2,
  );
});

test('--check-leaks looks at the page', async () => {
  assertFails(
    await run({ 'test/a.js': `it('leaks', () => { leaked = S('p'); });` }, ['--check-leaks']),
    /global leak\(s\) detected: 'leaked'/,
  );
});
