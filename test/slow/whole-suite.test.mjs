// The ways to reach a page that the conformance suite leaves out, and the failures of these helpers.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { COUNT, NAMES, serveApp, SUITE } from '../conformance/whole-suite.mjs';
import { DRIVERS } from '../support/drivers.mjs';
import { assertPasses, mocha, project, testEachFails } from '../support/project.mjs';
import { twoRunnerPages, twoSpecs } from '../support/two-files.mjs';

test('they work in runner pages, and under --parallel', async () => {
  const files = twoRunnerPages({});
  const flags = ['--parallel', '--jobs=2', ...Object.keys(files)];
  assertPasses(await mocha(project({ ...SUITE, ...files }), flags, await serveApp()), COUNT);
});

for (const [name, driver] of Object.entries(DRIVERS))
  test(`they work on a page of ${name}`, async () => {
    const files = twoSpecs('node', NAMES, { hasSeparate: !name.startsWith('selenium') }, "import '../driver.js';");
    assertPasses(await mocha(project({ ...SUITE, ...files, 'driver.js': driver }), [], await serveApp()), COUNT);
  });

test('what a second user does is waited for in the first tab, unless the waiting is off', async () => {
  const spec = `import { tabs } from 'autowait/page';
    before(async () => (await tabs.open('/')).user.click('#wave'));
    it('hears it', () => expect(S('#heard').text()).to.equal('undefined'));`;
  const [folder, app] = [project({ ...SUITE, 'test/a.js': spec }), await serveApp()];
  assertPasses(await mocha(folder, [], app), 1);
  assert.deepEqual(Object.keys((await mocha(folder, ['--autowait-wait=false'], app)).errors), ['hears it']);
});

const spec = (code) => `import { ${NAMES} } from 'autowait/page'; it('fails', async () => { ${code} });`;
testEachFails(
  {
    'a name that nothing has': [
      'name.js',
      spec(`await user.click(by.role('button', { name: 'Wove' }));`),
      /no element matches the button "Wove" \(the nearest: button "Wave"/,
    ],
    'a place that is the first of several': [
      'place.js',
      spec(`await user.click(by.text('Rice', { within: 'li' }));`),
      /no element matches .* within li \(the first of 2 matches\)/,
    ],
    'a name with the wrong role': [
      'role.js',
      spec(`await getText(by.role('link', { name: 'Ask' }));`),
      /nearest: button "Ask"/,
    ],
    "a stub's function that throws": [
      'stub.js',
      spec(`network.stub('/ask', () => JSON.parse('{')); await user.click('#ask');`),
      /function of network.stub\(\/ask\) failed for POST .*JSON/,
    ],
    'a request that is held': [
      'hold.js',
      spec(`network.hold('/ask'); await user.click('#ask'); expect(S('#out').text()).to.match(/real/);`),
      /POST \S*\/ask: network.hold\(\) keeps it back/,
    ],
  },
  (name) => `the failure explains ${name}`,
  ['--autowait-timeout=2000'],
  await serveApp(),
);
