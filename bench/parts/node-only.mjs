// The whole process, for tests that need no browser.
import { join } from 'node:path';
import { project, ROOT, start, startMocha } from '../../test/support/project.mjs';
import { contest, show, wallTime } from '../measure.mjs';

const spec = `const assert = require('node:assert'); describe('plain', () => { for (let index = 0; index < 20; index++) it('test', () => assert.ok(index >= 0)); });`;
const folder = project(Object.fromEntries(Array.from({ length: 10 }, (_, index) => [`test/${index}.js`, spec])));
const times = await contest(
  {
    with: () => wallTime(() => startMocha(folder)),
    without: () => wallTime(() => start(folder, [join(ROOT, 'node_modules/mocha/bin/mocha.js')])),
  },
  6,
);
show('200 Node-only tests, beside Mocha alone', times.with, times.without, 1.15);
