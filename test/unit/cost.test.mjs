import assert from 'node:assert/strict';
import { test } from 'node:test';
import { DEFAULT_PROBE_CONFIG as limits, Simulation } from '../support/simulation.mjs';
import { load } from './load.mjs';

const { CallSites } = await load('web/probe/ledger/call-sites');
const { Costs } = await load('node/report/costs');
const { ruleFor } = await load('web/probe/ledger/advice');

test('a timer owes a frame only on a page where a frame could start something, and a request always', async () => {
  const framesFor = async (kind, mayRenderWork) => {
    const app = Object.assign(new Simulation(), { mayRenderWork: () => mayRenderWork });
    await app.step(() => app.start({ kind, duration: 10 }));
    return app.frames;
  };
  assert.deepEqual([await framesFor('timer', false), await framesFor('timer', true)], [0, 1]);
  assert.equal(await framesFor('request', false), 1);
});

/** How long each of two steps waits that start the same loop anew. */
async function waitsForLoop(turns) {
  const app = new Simulation();
  const turn = (left) => left && app.start({ kind: 'timer', key: 'tick', duration: 100 }, () => turn(left - 1));
  const waits = [];
  for (const pause of [3000, 0]) {
    const began = app.at;
    await app.step(() => turn(turns));
    waits.push(app.at - began);
    await app.step(() => app.start({ kind: 'request', duration: pause }));
  }
  return waits.map((wait) => wait >= limits.loopLimit);
}

test('a loop is waited for each time that a step starts it, whatever became of it before', async () => {
  assert.deepEqual(await waitsForLoop(Infinity), [true, true]);
  assert.deepEqual(await waitsForLoop(25), [true, true]);
});

test('a storm of timers shares a call site, but not with other code, a later task, or beside a rule', async () => {
  const timer = { kind: 'timer', delay: 5, callback: () => 1 };
  const storm = (sites) => Array.from({ length: 500 }, () => sites.of(timer));
  const sites = new CallSites(limits);
  assert.equal(new Set(storm(sites)).size, 100);
  assert.notEqual(storm(sites).at(-1), sites.of({ ...timer, callback: () => 2 }));
  assert.notEqual(storm(sites).at(-1), sites.of({ ...timer, delay: 6 }));
  const last = storm(sites).at(-1);
  await undefined;
  assert.notEqual(sites.of(timer), last);
  assert.equal(new Set(storm(new CallSites({ ...limits, ignore: [{ callSite: ['a'] }] }))).size, 500);
});

test('a run tells its costs only if it waited long, and for much of its time', () => {
  const told = (waited, duration, fastForward) => {
    const costs = new Costs();
    const cost = (rule, share) => ({
      work: { kind: 'timer', label: '', stack: '', rule },
      milliseconds: waited * share,
    });
    costs.add({ waited, notes: { costs: [cost('site:cheap', 0.05), cost('site:dear', 0.95)] } }, String);
    return costs.describe(duration, fastForward);
  };
  assert.deepEqual([told(4000, 4100), told(6000, 60_000)], [undefined, undefined]);
  assert.match(told(6000, 7000), /"site:dear" to the "ignore".*\n.*"fastForward"/);
  assert.doesNotMatch(told(6000, 7000, true), /cheap|fastForward/);
});

test("the rule for a minified component's timer does not name the framework that rendered it", () => {
  for (const framework of ['react.js', 'preact.js', 'vue.global.js']) {
    const stack = `at announce (http://app/widget.min.js:1:90)\nat renderComponent (http://app/${framework}:26:3)`;
    assert.equal(ruleFor({ spec: {}, site: { stack } }, []), 'site:announce');
  }
});
