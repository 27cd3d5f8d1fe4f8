// Suites that were written for Karma or Web Test Runner.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { facts } from '../fixtures/components/meaning.js';
import { assertFails, assertPasses, fixture, mocha, project, ROOT, start } from '../support/project.mjs';

const AS_PAGES = '--autowait-page-specs=test';
const SOURCES = Object.fromEntries(
  readdirSync(join(ROOT, 'test/fixtures/components')).map((name) => [`src/${name}`, fixture(`components/${name}`)]),
);
const init = (folder) => start(folder, [join(ROOT, 'dist/cli.js'), 'init']).ended;

test('a bundle means what its modules do', async () => {
  const folder = project({
    ...SOURCES,
    'package.json': '{ "sideEffects": false }',
    'src/defines.js': 'customElements.define("a-badge", class extends HTMLElement {});',
    'src/units/a.check.js': 'it("a", () => {});',
    'src/units/deep/b.check.js': 'it("b", () => {});',
    'src/units/other.js': 'throw new Error("not wanted");',
    'test/all.js': `// require.context('./nowhere')
      const all = require.context('../src/units', true, /\\.(check)\\.js$/);
      all.keys().forEach(all);
      it('lists a folder', () => expect(require.context('../src/units', false).keys()).to.eql(['./a.check.js', './other.js']));`,
    'test/meaning.js': `import { facts } from '../src/meaning.js'; import '../src/defines.js'; import * as all from '../src/basket.js';
      it('is as in Node', () => expect(facts()).to.eql(${JSON.stringify(facts())}));
      it('has side effects', () => expect([customElements.get('a-badge').length, all.missing]).to.eql([0, undefined]));`,
    'test/sinon.js': `import old from 'sinon'; it('has sinon 9', () => expect([old.spy().called, old.createSandbox().useFakeServer.name]).to.eql([false, 'useFakeServer']));`,
    'node_modules/sinon/package.json': '{ "main": "lib/sinon.js" }',
    'node_modules/sinon/lib/sinon.js': 'require("util");',
    'node_modules/sinon/pkg/sinon.js': readFileSync(join(ROOT, 'node_modules/sinon9/pkg/sinon.js')),
    'test/commands.js': "import '../src/commands.js';",
  });
  const run = await mocha(folder, [AS_PAGES]);
  assertPasses(run, 11);
  assert.match(run.output, /may behave otherwise.*\ntest\/meaning.js:3:\d+: Import "missing" will always be undefined/);
});

test("the specs' page is a plain one, also beside an app", async () => {
  const spec = `import { user } from 'autowait/page';
    it('has nothing in it', () => {
      expect([document.body.innerHTML, document.title, getComputedStyle(document.body).margin]).to.eql(['', '', '8px']);
      expect([document.querySelectorAll('script, style, iframe').length, frames.length]).to.eql([0, 0]);
    });
    it('shows what a test adds on top of the app', () => {
      const own = document.body.appendChild(document.createElement('input'));
      expect(document.elementFromPoint(12, 12)).to.equal(own);
    });
    it('may be emptied, and both take clicks', async () => {
      document.body.innerHTML = '<button onclick="this.append(1)">own</button>';
      await user.click(document.body.firstChild);
      await user.click('button');
      expect([document.body.textContent, S('button').text()]).to.eql(['own1', 'app2']);
    });`;
  const folder = project({ 'app/index.html': '<button onclick="this.append(2)">app</button>', 'test/a.js': spec });
  assertPasses(await mocha(folder, ['--autowait-app=app']), 3);
});

test("isolate: 'file' gives each file its own page, modules and styles, and the set-up", async () => {
  const spec = (name, colour) => `import { names } from '../state.js'; import '../${name}.css';
    customElements.define('a-host', class extends HTMLElement {}); names.push('${name}');
    it('is alone', () => {
      const { color, borderTopColor } = getComputedStyle(document.body);
      expect([names, color, borderTopColor]).to.eql([['set-up', '${name}', 'hook'], ${colour}]);
    });`;
  const folder = project({
    'state.js': 'export const names = [];',
    'a.css': 'body { color: rgb(1, 1, 1) }',
    'b.css': 'body { border-color: rgb(2, 2, 2) }',
    'test/0.js': "import { names } from '../state.js'; names.push('set-up'); beforeEach(() => names.push('hook'));",
    'test/a.js': spec('a', "'rgb(1, 1, 1)', 'rgb(1, 1, 1)'"),
    'test/b.js': spec('b', "'rgb(0, 0, 0)', 'rgb(2, 2, 2)'"),
    'test/c.js': 'await new Promise(() => {});',
  });
  const run = await mocha(folder, [AS_PAGES, '--autowait-isolate=file', '--autowait-timeout=1500']);
  assert.deepEqual([run.stats.passes, run.stats.failures], [2, 1], run.messages);
  assertFails(run, /c\.js threw as it loaded.*still loading after 1500 ms/);
});

const page = (script) =>
  `<div id="mocha"></div><script src="/mocha.js"></script><script>mocha.setup('bdd'); ${script}</script>`;
const MOCHA = { 'mocha.js': readFileSync(join(ROOT, 'node_modules/mocha/mocha.js')) };

test('a runner page keeps its HTML report, and ends when a listener throws', async () => {
  const folder = project({
    ...MOCHA,
    'a.html': page(
      `it('one', () => {}); it('two', () => document.querySelector('#mocha-report .pass').id); mocha.run();`,
    ),
    'b.html': page(
      `describe('s', () => it('x', () => {})); mocha.run().on('suite', ({ root }) => root || banner.fill());`,
    ),
  });
  const run = await mocha(folder, ['a.html', 'b.html', '--autowait-timeout=1500']);
  assert.deepEqual(run.passed, ['one', 'two']);
  assertFails(run, /has run no step for 1500 ms.*banner is not defined/);
});

const SUITES = {
  '--forbid-only': `it('a', () => console.log('has run')); it.only('b', () => console.log('has run'));`,
  '--forbid-pending': `it('a', () => console.log('has run')); describe.skip('s', () => it('b'));`,
  '--fail-hook-affected-tests': `describe('s', () => { let calls = 0; beforeEach(() => { if (calls++) throw new Error('no'); });
    it('a', () => {}); describe('t', () => { it('b', () => {}); it('c', () => {}); }); describe('u', () => it('d', () => {})); });`,
};
for (const [flag, suite] of Object.entries(SUITES))
  test(`${flag} acts as in plain Mocha`, async () => {
    const files = { ...MOCHA, 'plain.js': suite, 'test/page.js': suite, 'a.html': page(`${suite} mocha.run();`) };
    const outcome = async (file) => {
      const { code, output, messages, passed, errors } = await mocha(project(files), [flag, file, AS_PAGES], {
        version: 12,
      });
      assert.match(output + messages, /forbidden|s t c: /);
      const failed = Object.keys(errors).filter((title) => !title.startsWith('autowait could not'));
      return { fails: code > 0, hasRun: output.includes('has run'), passed, failed };
    };
    const plain = await outcome('plain.js');
    assert.ok(plain.fails);
    for (const file of ['test/page.js', 'a.html']) assert.deepEqual(await outcome(file), plain, file);
  });

test("init carries over Karma's and Web Test Runner's configs, and lists the rest", async () => {
  const spec = `it('runs', function () { expect([this.timeout(), text]).to.eql([4321, 'p {}']); });`;
  const mochaOptions = '{ timeout: 4321, fullTrace: true }';
  const projects = [
    {
      'karma.conf.js': `module.exports = (config) => config.set({ frameworks: ['mocha', 'webpack'], files: ['spec/*.js'],
        client: { mocha: ${mochaOptions} }, browsers: ['ChromeHeadless'], logLevel: config.LOG_WARN,
        webpack: { resolve: { modules: ['node_modules', __dirname] }, module: { rules: [{ test: /\\.css$/, type: 'asset/source' }] } } });`,
      'lib/a.css': 'p {}',
      'spec/a.js': `import text from 'lib/a.css'; ${spec}`,
    },
    {
      'karma.conf.js': `module.exports = (config) => config.set({ frameworks: ['mocha', 'chai'], files: ['lib/*.js', 'spec/**/*.js'],
        client: { mocha: ${mochaOptions} } });`,
      'node_modules/mocha/mocha.js': MOCHA['mocha.js'],
      'node_modules/chai/chai.js': readFileSync(join(ROOT, 'node_modules/chai4/chai.js')),
      'lib/a.js': 'var text = "p {}";',
      'spec/deep/a.js': spec,
    },
    {
      'spec/karma.conf.cjs': `module.exports = (config) => config.set({ basePath: '..', frameworks: ['mocha', 'chai'],
        files: [{ pattern: 'spec/*.js', type: 'module' }], customContextFile: 'spec/context.html', client: { mocha: ${mochaOptions} } });`,
      'spec/context.html': '<head><script type="importmap">{ "imports": { "lib": "/base/lib/a.js" } }</script></head>',
      'node_modules/mocha/mocha.js': MOCHA['mocha.js'],
      'node_modules/chai/chai.js': readFileSync(join(ROOT, 'node_modules/chai4/chai.js')),
      'lib/a.js': 'export default { text: "p {}" };',
      'spec/a.js': `import mapped from 'lib'; import lib from '../lib/a.js'; const text = mapped === lib && __karma__.config.args && lib.text; ${spec}`,
    },
    {
      'web-test-runner.config.mjs': `export default { files: ['spec/*.js', '!spec/no.js'], testFramework: { config: ${mochaOptions} } };`,
      'spec/no.js': 'throw 1;',
      'spec/a.js': `const text = 'p {}'; ${spec}`,
    },
  ];
  for (const files of projects) {
    const folder = project(files);
    assert.match((await init(folder)).output, /Not carried over:.*fullTrace.*Run: npx mocha/s);
    assertPasses(await mocha(folder), 1);
  }
  assertFails(
    { ...(await init(project({ 'karma.conf.js': 'require("gone");' }))) },
    /Could not read karma.conf.js: .*gone/,
  );
});
