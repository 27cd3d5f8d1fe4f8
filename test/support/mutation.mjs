// Small apps from parts, each right or with one fault, and the verdicts that a suite gives them.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { html } from './app.mjs';
import { fixture, mocha, project } from './project.mjs';

const PAGE = html(
  `<button id="save">Save</button><p id="status">New</p><p id="progress"></p><p id="slide"></p><time></time><ul></ul>
  <aside><p id="message">Ready</p></aside>`,
  fixture('mutation/app.js'),
);
const PARTS = fc.record({
  path: fc.constantFrom('at once', 'request', 'debounce', 'long timer', 'autosave', 'polled job', 'countdown'),
  message: fc.constantFrom('stays', 'removed', 'back to ready', 'on to a hint', 'rendered again', 'slides out'),
  noise: fc.subarray(['clock', 'poller', 'refresh', 'carousel', 'chain']).map(String),
  fault: fc.constantFrom('error as well', 'error as well', 'error instead', 'wrong text', 'wrong slide', 'stale list'),
  style: fc.nat(14),
});

/** `count` broken apps, and the right twin of each. */
export function generate(count, seed) {
  return fc.sample(PARTS, { numRuns: count, seed, unbiased: true }).flatMap((parts, index) => [
    { ...parts, seed: `${index} broken` },
    { ...parts, seed: `${index} right`, fault: '' },
  ]);
}

/** For each app, the titles of its tests that fail. */
export async function verdictsOf(apps, secondLook, browser) {
  const folder = project({
    'app/index.html': PAGE,
    'app/ok.txt': 'ok',
    'apps.json': JSON.stringify(apps),
    'test/a.js': fixture('mutation/spec.js'),
  });
  const flags = ['app=app', `browser=${browser}`, `second-look=${secondLook}`, 'failure-screenshots=false'];
  const run = await mocha(
    folder,
    flags.map((flag) => `--autowait-${flag}`),
  );
  assert.equal(run.stats.tests, 4 * apps.length, run.messages + run.output);
  const failuresOf = (seed) =>
    run.failures.filter(({ fullTitle }) => fullTitle.startsWith(`${seed} `)).map(({ title }) => title);
  return Object.fromEntries(apps.map(({ seed }) => [seed, failuresOf(seed)]));
}

export const isRepaired = ({ fault, noise }) => fault === 'stale list' && noise.includes('refresh');

/** The apps whose verdict is wrong. By default, one that a poller repairs may pass. */
export function misjudged(apps, verdicts, secondLook) {
  const isExcused = (app) => secondLook !== 'strict' && isRepaired(app);
  return apps
    .filter((app) => (verdicts[app.seed].length === 0) === Boolean(app.fault) && !isExcused(app))
    .map((app) => ({ ...app, failures: verdicts[app.seed] }));
}
