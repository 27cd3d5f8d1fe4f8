import { test } from 'node:test';
import { browser } from '../support/browser.mjs';
import { assertPasses, mocha, project } from '../support/project.mjs';
import { twoSpecs } from '../support/two-files.mjs';
import { NAMES, serveApp, SUITE } from './emulate.mjs';

test(`${browser}: emulate() holds until its file ends, in both kinds of spec`, async () => {
  const files = { ...SUITE, ...twoSpecs('page', NAMES, browser), ...twoSpecs('node', NAMES, browser) };
  const flags = [`--autowait-browser=${browser}`, '--autowait-second-look=false'];
  assertPasses(await mocha(project(files), flags, await serveApp()), 6);
});
