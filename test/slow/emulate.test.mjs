// emulate() in the ways to reach a page that the conformance suite leaves out.
import { test } from 'node:test';
import { NAMES, serveApp, SUITE } from '../conformance/emulate.mjs';
import { DRIVERS } from '../support/drivers.mjs';
import { assertPasses, mocha, project } from '../support/project.mjs';
import { twoRunnerPages, twoSpecs } from '../support/two-files.mjs';

const app = await serveApp();
const FLAG = '--autowait-second-look=false';

test("emulate() works in a runner page, and in the app's own window", async () => {
  const files = { ...twoRunnerPages('chrome'), ...twoSpecs('page', NAMES, 'chrome') };
  const flags = [FLAG, '--autowait-unframe=true', ...Object.keys(files)];
  assertPasses(await mocha(project({ ...SUITE, ...files }), flags, app), 6);
});

for (const [name, driver] of Object.entries(DRIVERS))
  test(`emulate() works on a page of ${name}`, async () => {
    const files = twoSpecs('node', NAMES, 'chrome', "import '../driver.js';");
    assertPasses(await mocha(project({ ...SUITE, ...files, 'driver.js': driver }), [FLAG], app), 3);
  });
