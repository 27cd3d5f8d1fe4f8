import { test } from 'node:test';
import { browser } from '../support/browser.mjs';
import { assertPasses, mocha, project } from '../support/project.mjs';
import { twoSpecs } from '../support/two-files.mjs';
import { COUNT, NAMES, serveApp, SUITE } from './whole-suite.mjs';

for (const kind of ['page', 'node'])
  test(`${browser}: by, positions, stub functions, holds, tabs and tasks work in a ${kind} spec`, async () => {
    const folder = project({ ...SUITE, ...twoSpecs(kind, NAMES, {}) });
    assertPasses(await mocha(folder, [`--autowait-browser=${browser}`], await serveApp()), COUNT);
  });
