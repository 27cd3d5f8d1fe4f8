import { test } from 'node:test';
import { browser } from '../support/browser.mjs';
import { mocha, project } from '../support/project.mjs';
import { assertResults, IN_NODE, serveApp, specs, SUITE } from './ways-in.mjs';

const flags = [`--autowait-browser=${browser}`, '--autowait-second-look=false'];

for (const [way, files] of Object.entries({
  'a page spec': specs('autowait/page', browser),
  'a Node spec': specs('autowait', browser, IN_NODE),
}))
  test(`${browser}: the helpers work in ${way}`, async () =>
    assertResults(await mocha(project({ ...SUITE, ...files }), flags, await serveApp())));
