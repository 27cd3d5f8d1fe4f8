// emulate() in the ways to reach a page that the conformance suite leaves out.
import { test } from 'node:test';
import { serveApp, specs, SUITE } from '../conformance/emulate.mjs';
import { IN_NODE } from '../conformance/ways-in.mjs';
import { runnerPage } from '../support/app.mjs';
import { DRIVERS } from '../support/drivers.mjs';
import { assertPasses, mocha, project } from '../support/project.mjs';

const app = await serveApp();
const FLAG = '--autowait-second-look=false';

const page = (name) =>
  runnerPage(`import('../suite.js').then((suite) => { suite.${name}(autowait, 'chrome'); mocha.run(); });`);

test("emulate() works in a runner page, and in the app's own window", async () => {
  const files = {
    'test/a.html': page('firstFile'),
    'test/b.html': page('secondFile'),
    ...specs('page', 'autowait/page', 'chrome'),
  };
  const flags = [FLAG, '--autowait-unframe=true', ...Object.keys(files)];
  assertPasses(await mocha(project({ ...SUITE, ...files }), flags, app), 6);
});

for (const [name, driver] of Object.entries(DRIVERS))
  test(`emulate() works on a page of ${name}`, async () => {
    const files = specs('node', 'autowait', 'chrome', `${IN_NODE} import '../driver.js';`);
    assertPasses(await mocha(project({ ...SUITE, ...files, 'driver.js': driver }), [FLAG], app), 3);
  });
