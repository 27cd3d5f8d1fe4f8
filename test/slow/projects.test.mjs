// Projects as people have them: their set-up, their bundler's habits, and their first mistakes.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, serve, SLOW_PAGE, SLOW_SPEC } from '../support/app.mjs';
import { assertFails, assertPasses, fixture, mocha, project } from '../support/project.mjs';

const app = await serve({
  '/': SLOW_PAGE,
  '/jquery': html(
    '<p class="a">text</p><script src="/node_modules/jquery/dist/jquery.js"></script>',
    'var store = {};',
  ),
});
const QUICK = '--autowait-failure-screenshots=false';
const AS_PAGE_SPECS = '--autowait-page-specs=test';
const SVG = '<svg xmlns="http://www.w3.org/2000/svg" width="8" height="8"/>';

test('an imported set-up prepares each file that imports it, and no other', async () => {
  const page = (state) => `it('finds it ${state}', () => expect(S('#out').text()).to.equal('${state}'));`;
  const node = (state) =>
    `it('finds it ${state}', async () => require('assert').equal(await require('autowait').browser.$('#out').getText(), '${state}'));`;
  const folder = project({
    'save.js': `exports.save = () => before(() => { console.log('SAVES'); S('#go').click(); });`,
    'set-up.js': `require('./save').save();`,
    'index.mjs': `import './set-up.js';`,
    'node-set-up.js': `before(() => require('autowait').browser.$('#go').click());`,
    'test/a.js': `require('../set-up'); ${page('saved')}`,
    'test/b.mjs': `import '../index.mjs'; import '../set-up.js'; ${page('saved')}`,
    'test/c.js': `require('../save'); ${page('idle')}`,
    'test/d.mjs': `import '../index.mjs'; ${page('saved')}`,
    'test/e.js': `require('../node-set-up'); ${node('saved')}`,
    'test/f.js': node('idle'),
    'test/g.js': `require('../node-set-up'); ${node('saved')}`,
  });
  const run = await mocha(folder, [], app);
  assertPasses(run, 7);
  assert.equal(run.stdout, 'SAVES\n'.repeat(3));
});

test('a top-level test is not reported inside the suite of an earlier file', async () => {
  const folder = project({
    'test/a.js': `describe('a', () => { it('inner', () => {}); });`,
    'test/b.js': `it('top', () => {}); describe('b', () => { it('inner', () => {}); });`,
    'reporter.js': `module.exports = function (runner) { let last; runner.on('suite', ({ title }) => { last = title; }).on('pass', ({ title }) => console.log(last + '/' + title)); };`,
  });
  assert.equal((await mocha(folder, [AS_PAGE_SPECS, '-R', './reporter.js'])).stdout, 'a/inner\n/top\nb/inner\n');
});

test('components need no app, and get their styles, images, JSX, aliases and assertions', async () => {
  const folder = project({
    'autowait.config.js': `module.exports = { pageSpecs: 'test', bundle: { alias: { '@': './src' }, define: { VERSION: '"1"' }, loader: { '.tpl': 'text' },
      plugins: [{ name: 'upper', setup: (build) => build.onLoad({ filter: /\\.up$/ }, () => ({ contents: 'UP', loader: 'text' })) }] } };`,
    'src/box.css': `@import './more.css'; .box { width: 7px; background: url("./a dot.svg"), url(/not/here.png); }`,
    'src/more.css': '.box { height: 9px }',
    'src/own.module.css': '.wide { width: 70px }',
    'src/a dot.svg': SVG,
    'src/a.tpl': 'template',
    'src/a.up': '',
    'test/a.jsx': fixture('projects/components.jsx'),
    'test/b.js': `/** @jsx h */ const h = (name) => name; it('keeps its own factory', () => assert.equal(<b />, 'b'));`,
  });
  assertPasses(await mocha(folder, ['--extension=js,jsx']), 5);
});

test('modules are strict and scripts are not, beside a strict tsconfig', async () => {
  const check = (strict) => `function hoisted(unused = 1) { return this === undefined; }
    it('is as it should be', () => expect([hoisted(), (function () { return !this; })()]).to.eql([${strict}, ${strict}]));`;
  const files = {
    'tsconfig.json': '{ "compilerOptions": { "strict": true } }',
    'test/a.js': `/* "use strict" */ ${check(false)}`,
    'test/b.js': `// A comment\n'use strict'; ${check(true)}`,
    'test/c.mjs': check(true),
    'test/d.ts': `export {}; const text = \`\n  function example() {\n  }\n\`; ${check(true)} it('keeps its text', () => expect(text.length).to.equal(28));`,
    'test/esm/package.json': '{ "type": "module" }',
    'test/esm/e.js': check(true),
  };
  const args = [AS_PAGE_SPECS, '--recursive', '--extension=js,mjs,ts'];
  assertPasses(await mocha(project(files), args), 6);
  assertPasses(
    await mocha(
      project({ ...files, 'test/f.js': `with ({ a: 010 }) it('is old', () => expect(a).to.equal(8));` }),
      args,
    ),
    7,
  );
});

test('the page gets the variables that own files name, and no others', async () => {
  const folder = project({
    'node_modules/curious/index.js':
      'module.exports = [process.env.ONE, process.env.SECRET, process.env.NODE_ENV, typeof process];',
    'test/a.mjs': fixture('projects/variables.mjs'),
  });
  const env = { ONE: '1', TWO: '"</script>', THREE: '3', SECRET: 'hid77', NODE_ENV: 'test' };
  assertPasses(await mocha(folder, [AS_PAGE_SPECS], { env }), 2);
});

test("chai-jquery, should and jQuery plugins work on the app's own jQuery and on ours", async () => {
  const spec = fixture('projects/jquery-plugins.js');
  const run = await mocha(project({ 'test/a.js': spec }), [QUICK], app);
  assert.deepEqual(Object.keys(run.errors), ['fails']);
  assertFails(run, /to have class 'b'/);
});

test('a file that cannot be built or loaded fails alone, and says why it was taken for a page spec', async () => {
  const folder = project({
    'helper.js': `exports.title = () => S('h1'); exports.sum = () => 2;`,
    'test/a.js': `require('fs'); const { title } = require('../helper'); it('a', () => title.name);`,
    'test/b.js': SLOW_SPEC,
    'test/c.js': `it('c', () => S); __dirname;`,
    'test/d.js': `require('./d.scss'); require('autowait/page');`,
    'test/d.scss': '',
  });
  const run = await mocha(folder, [], app);
  assert.deepEqual([run.passed, run.failures.length], [['app saves'], 3]);
  assertFails(
    run,
    /"fs" exists only in Node[^]*?because it uses helper\.js, which uses S without declaring it.*"nodeSpecs"/,
    /c\.js threw as it loaded.*\n__dirname exists only in Node/,
    /No loader .*\.scss.*"bundle" setting/,
  );
  assert.deepEqual((await mocha(folder, ['test/a.js', '--autowait-node-specs=test'])).passed, ['a']);
});

test("a newcomer's mistakes name their cause", async () => {
  const folder = project({
    'set-up.js': `global.fixtures = {}; exports.mochaHooks = { afterAll() { S('p'); } };`,
    'test/a.js': fixture('projects/mistakes.js'),
    'test/b.js': `it('in Node', () => visit('/'));`,
  });
  const { errors, output, messages } = await mocha(folder, ['--require=./set-up.js', QUICK], app);
  const causes = {
    helper: /import \{ user \} from 'autowait\/page'/,
    jquery: /is called S/,
    global: /sut\(\)\.store/,
    document: /querySelector\("\.a"\) found nothing, and the app has a match/,
    plugin: /--require .*set-up\.js sets up stays in Node/,
    fixtures: /--require .*set-up\.js sets up stays in Node/,
    'in Node': /ran in Node.*'autowait\/page'/,
  };
  for (const [title, cause] of Object.entries(causes)) assert.match(errors[title].message, cause);
  assert.match(messages, /root hook came with --require, so it runs in Node/);
  assert.match(output, /querySelector\("p"\) found nothing/);
});

test('options that only an old Mocha read are not dropped in silence', async () => {
  const files = { 'test/mocha.opts': '--recursive', 'test/a.js': `it('a', () => {});` };
  assert.match((await mocha(project(files))).output, /does not read test.mocha\.opts/);
  assert.equal((await mocha(project({ ...files, '.mocharc.json': '{}' }))).output, '');
});
