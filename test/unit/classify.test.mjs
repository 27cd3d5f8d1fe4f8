import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { project } from '../support/project.mjs';
import { load } from './load.mjs';

const { Classifier } = await load('node/specs/classify');

const HELPERS = {
  'cjs.js': `const find = (selector) => S(selector); function Page() {} Page.prototype.title = function () { return find('h1'); };
    exports.sum = () => 2; exports.save = () => find('#a'); exports.both = () => exports.save(); exports.page = new Page();`,
  'literal.js': `module.exports = { sum: () => 2, save() { S('#a'); }, both() { this.save(); }, ...require('./node') };`,
  'esm.mjs': `import { user } from 'autowait/page'; export const sum = () => 2; export function save() { user.click('#a'); } export default class { a = S('a'); }`,
  'node.js': `const { browser } = require('autowait'); exports.open = () => browser.url('/');`,
  'all/index.tsx': `export * from '../esm.mjs'; export { both as again } from '../cjs';`,
  'hooks.js': `before(() => S('#a')); exports.sum = () => 2;`,
  'eager.js': `const find = S; exports.sum = () => 2;`,
};

const KINDS = {
  page: [
    'use({ find: S })',
    'use([...S])',
    'S<HTMLElement>(1)',
    `require('autowait/page')`,
    `const { save } = require('./cjs'); save()`,
    `const all = require('./cjs'); all.both()`,
    `require('./cjs').page.title()`,
    `const all = require('./cjs'); use(all)`,
    `const { both } = require('./literal'); both()`,
    `import Page from './esm.mjs'; new Page()`,
    `import { save } from './all'; save()`,
    `import * as all from './all'; all.again()`,
    `import('./esm.mjs').then(use)`,
    `const { sum } = require('./hooks'); sum()`,
    `const { sum } = require('./eager'); sum()`,
    // It could not run in Node.
    `const { sum } = require('./cjs'); expect(sum())`,
  ],
  node: [
    `import 'autowait'`,
    `const { open } = require('./literal'); open()`,
    `import { browser } from 'autowait'; import { sum } from './all'; use(browser, sum)`,
  ],
  plain: [
    `const S = 1; use(S, 'S()', { S: 1 }.S, /\\S(a)/) // S()`,
    `const { sum } = require('./cjs'); sum()`,
    `const all = require('./literal'); all.sum()`,
    `require('./cjs').sum()`,
    `import { sum } from './all'; sum()`,
    `import { sum } from './cjs'; import { expect } from 'chai'; expect(sum)`,
    `import type { User } from 'autowait/page'; let user: User;`,
  ],
};

test('a file is of the kind that its own code and the exports that it uses ask for', async () => {
  const specs = Object.entries(KINDS).flatMap(([kind, sources]) => sources.map((source) => [source, kind]));
  const folder = project({ ...HELPERS, ...Object.fromEntries(specs.map(([source], at) => [`${at}.ts`, source])) });
  const classifier = new Classifier({ pageSpecs: [], nodeSpecs: [], bundle: {} });
  const found = specs.map(async ([source], at) => [source, (await classifier.classify(join(folder, `${at}.ts`))).kind]);
  assert.deepEqual(await Promise.all(found), specs);
});
