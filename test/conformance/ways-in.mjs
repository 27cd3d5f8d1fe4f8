// One set of tests of the helpers, and the projects in which each way to reach a page runs it.
import assert from 'node:assert/strict';
import { html, serve } from '../support/app.mjs';
import { fixture } from '../support/project.mjs';
import { CONTROLS, FILES, INPUT_TESTS } from './input-cases.mjs';

const NAMES = 'dialogs, downloads, getText, network, user, viewport, visit, wait';
const PASSES = INPUT_TESTS + 9;

export const SUITE = { ...FILES, 'package.json': '{ "type": "module" }', 'suite.js': fixture('ways-in/suite.js') };
export const IN_NODE = `import * as chai from 'chai'; Object.assign(globalThis, chai);`;

export const serveApp = () =>
  serve({
    '/': html(fixture('ways-in/page.html'), fixture('ways-in/page.app.js')),
    '/controls': CONTROLS,
    '/api/name': 'server',
    '/moved': { status: 302, headers: { location: '/report?wait=300' }, body: '' },
    '/report': { body: 'tea,2', headers: { 'content-disposition': 'attachment; filename=sums.csv' } },
  });

/** Two spec files, which take the helpers from `entry`. */
export function specs(entry, browser, head = '') {
  const spec = (name) => `import { ${NAMES} } from '${entry}'; import { ${name} } from '../suite.js'; ${head}
    ${name}({ ${NAMES} }, '${browser}');`;
  return { 'test/a.js': spec('firstFile'), 'test/b.js': spec('secondFile') };
}

export function assertResults({ output, messages = '' }) {
  const titles = (state) => [...output.matchAll(new RegExp(`RESULT ${state} (.*)`, 'g'))].map(([, title]) => title);
  assert.deepEqual(
    [titles('passed').length, titles('failed').map((title) => title.startsWith('fails with helpers under way'))],
    [PASSES, [true]],
    `${messages}\n${output}`,
  );
  assert.doesNotMatch(output + messages, /Could not (click|fill)/);
}
