// Generated apps must end in the same state with fast-forward and without. SEEDS=1-200 tries more of them.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertPasses, fixture, mocha, project, withEnv } from '../support/project.mjs';
import { serveTimed } from '../support/timed-app.mjs';
import { IN_NODE } from './ways-in.mjs';

const [first, last] = (process.env.SEEDS ?? '1-12').split('-').map(Number);
const SEEDS = Array.from({ length: last - first + 1 }, (_, index) => first + index);
const PAGE = html(
  '<button id="part0">0</button><button id="part1">1</button><p id="box">box</p>',
  fixture('time/generated.app.js'),
);

async function statesOf(fastForward) {
  const run = await mocha(
    project({ 'test/a.js': fixture('time/generated.js') }),
    [`--autowait-browser=${browser}`, `--autowait-fast-forward=${fastForward}`],
    withEnv(await serveTimed({ '/': PAGE }), { SEEDS }),
  );
  assertPasses(run, SEEDS.length);
  return [...run.output.matchAll(/STATE (.*)/g)].map(([, json]) => JSON.parse(json));
}

test(`${browser}: apps with a server that keeps real time end alike with fast-forward and without`, async () => {
  const [jumped, real] = await Promise.all([statesOf(true), statesOf(false)]);
  const resultsOf = (states) => states.map(({ seed, results }) => ({ seed, ...results }));
  assert.deepEqual(resultsOf(jumped), resultsOf(real));
  assert.deepEqual(new Set(real.flatMap(({ results }) => Object.values(results))), new Set(['right']));
  assert.deepEqual([jumped.some(({ lead }) => lead > 200), real.some(({ lead }) => lead > 0)], [true, false]);
});

test(`${browser}: a jump carries over a page load where it must, in both kinds of spec`, async () => {
  const spec = (
    entry,
    head = '',
  ) => `import { getText, user, visit } from '${entry}'; import { testPages } from '../pages.js'; ${head}
    testPages({ getText, user, visit }, '${entry}');`;
  const folder = project({
    'package.json': '{ "type": "module" }',
    'pages.js': fixture('time/pages.js'),
    'test/a.js': spec('autowait/page'),
    'test/b.js': spec('autowait', IN_NODE),
  });
  const app = await serveTimed({ '/': html('<p id="out"></p>', fixture('time/pages.app.js')) });
  assertPasses(await mocha(folder, [`--autowait-browser=${browser}`], app), 6);
});
