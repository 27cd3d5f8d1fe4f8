import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Simulation } from '../support/simulation.mjs';

const jumping = () => Object.assign(new Simulation(), { mayJump: true, mayRenderWork: () => false });

/** Whether a step whose last work is a timer of a second ends before a second has really passed. */
async function jumpsAfter(act, app = jumping()) {
  const began = app.at;
  await app.step(() => act(app, () => app.timer(1000)));
  return app.at - began < 1000;
}
const request = (method, spec) => (app, then) =>
  app.ledger.peers.requested(app.start({ kind: 'request', duration: 10, ...spec }, then), method);

test('a jump fires each timer on its way at its time, background ones too, and none beyond', async () => {
  const app = jumping();
  const fired = [];
  const note = () => fired.push(app.clock.now());
  await app.step(() => {
    for (const delay of [5000, 1600, 300]) app.timer(delay, note);
    app.timer(1400, () => app.timer(500, note));
  });
  assert.deepEqual([fired, app.at], [[300, 1600, 1900], 0]);
});

test('time jumps after a read, but not after a write or a message to a peer', async () => {
  assert.equal(await jumpsAfter(request('GET')), true);
  assert.equal(await jumpsAfter(request('POST')), false);
  assert.equal(await jumpsAfter((app, then) => app.start({ kind: 'reply', duration: 10 }, then)), false);
});

test('a write keeps later steps in real time too, for a while', async () => {
  const app = jumping();
  await app.step(() => request('POST')(app));
  const jumps = [];
  for (let step = 0; step < 3; step++) jumps.push(await jumpsAfter((_, then) => then(), app));
  assert.deepEqual(jumps, [false, false, true]);
});

test("time does not jump past a background request, nor towards a heartbeat's time-out", async () => {
  const beside = (work) => jumpsAfter((app, then) => [work(app), then()]);
  assert.equal(await beside((app) => app.start({ kind: 'request', duration: 5000, skip: 'loop' })), false);
  assert.equal(await beside((app) => app.start({ kind: 'request', duration: 5000, skip: 'ignored' })), true);

  const app = jumping();
  await app.step(() => app.start({ kind: 'reply', duration: 10 }, () => app.timer(60_000)));
  await app.step(() => app.start({ kind: 'request', duration: 9000 }));
  await app.step(() => app.start({ kind: 'request', duration: 9000 }));
  assert.equal(await jumpsAfter((_, then) => then(), app), false);
});

test("the page's date gets only so far ahead of a server's, and any way ahead of none", async () => {
  const leadOf = async (hasServer) => {
    const app = jumping();
    app.ledger.peers.exist = hasServer;
    for (let step = 0; step < 30; step++) await app.step(() => app.timer(1000));
    return app.clock.lead;
  };
  assert.deepEqual([await leadOf(true), await leadOf(false)], [20_000, 30_000]);
});

test('a request owes the server what was jumped since an answer in its step, or one to its URL', async () => {
  const app = jumping();
  const { peers } = app.ledger;
  let inStep;
  await app.step(() => {
    peers.answered({ spec: { url: '/job?_=1700000000001' } });
    app.timer(700, () => (inStep = peers.debt('/other')));
  });
  assert.deepEqual([inStep, peers.debt('/other'), peers.debt('/job?_=1700000000002')], [700, 0, 700]);
});

test('after a write and a page load, time jumps, and a request owes what its own step has jumped', async () => {
  const app = jumping();
  const { peers } = app.ledger;
  await app.step(() => request('POST')(app));
  peers.beginPage();
  assert.equal(await jumpsAfter((_, then) => then(), app), true);
  let owed;
  await app.step(() => app.timer(700, () => (owed = peers.earlierDebt)));
  assert.deepEqual([owed, peers.earlierDebt], [700, 0]);
});

test('jumped time counts towards the timeout, as real time does', async () => {
  const app = new Simulation({ waitFor: [{ url: ['named', ''] }] });
  const again = () => app.timer(100, again, { url: 'named' });
  assert.equal((await Object.assign(app, { mayJump: true }).step(again)).state, 'timed-out');
  assert.equal(app.clock.now(), app.config.timeout);
});
