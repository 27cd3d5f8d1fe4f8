import { test } from 'node:test';
import { browser } from '../support/browser.mjs';
import { assertPasses, mocha, project } from '../support/project.mjs';
import { serveApp, specs, SUITE } from './emulate.mjs';
import { IN_NODE } from './ways-in.mjs';

test(`${browser}: emulate() holds until its file ends, in both kinds of spec`, async () => {
  const files = {
    ...SUITE,
    ...specs('page', 'autowait/page', browser),
    ...specs('node', 'autowait', browser, IN_NODE),
  };
  const flags = [`--autowait-browser=${browser}`, '--autowait-second-look=false'];
  assertPasses(await mocha(project(files), flags, await serveApp()), 6);
});
