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

test('two users need the waiting', async () => {
  const folder = project({ ...SUITE, ...twoSpecs('page', NAMES, {}) });
  const { stats } = await mocha(folder, ['--autowait-wait=false', '-g', 'all tabs'], await serveApp());
  assert.equal(stats.failures, 1);
});

const spec = (code) => `import { ${NAMES} } from 'autowait/page'; it('fails', async () => { ${code} });`;
testEachFails(
  {
    'a name that nothing has': [
      'name.js',
      spec(`await user.click(by.role('button', { name: 'Wove' }));`),
      /no element matches the button "Wove" \(the nearest: button "Wave"/,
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
