import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { DEFAULT_PROBE_CONFIG as limits, Simulation } from '../support/simulation.mjs';
import { load } from './load.mjs';

const { judgeAnimation, judgeTimer } = await load('web/probe/rules/durations');
const { isLongPoll } = await load('web/probe/rules/long-polls');
const { endOfReply } = await load('web/probe/rules/replies');

const RUNS = { numRuns: 60 };
const kind = fc.constantFrom('timer', 'request', 'animation', 'message');
const treeOf = (depth, duration) =>
  fc.record({
    kind,
    duration,
    children: depth ? fc.array(treeOf(depth - 1, duration), { maxLength: 3 }) : fc.constant([]),
  });
/** Endless work: each loop is a round of call sites. */
const loops = fc.array(
  fc.array(fc.record({ kind, duration: fc.integer({ min: 10, max: 400 }) }), { minLength: 1, maxLength: 3 }),
  { maxLength: 3 },
);

function startLoops(app, rounds) {
  const turn = (round, name, index) =>
    app.start({ ...round[index], key: `${name} ${index}` }, () => turn(round, name, (index + 1) % round.length));
  rounds.forEach((round, index) => turn(round, `loop ${index}`, 0));
}

/** Gives a tally of the work that has not ended. */
function startTree(app, { children, ...spec }, key = 'root', tally = { open: 0, endedAt: 0 }) {
  tally.open++;
  app.start({ ...spec, key }, () => {
    tally.open--;
    tally.endedAt = app.at;
    children.forEach((child, index) => startTree(app, child, `${key} ${index}`, tally));
  });
  return tally;
}

test('a finite tree of work within the limits is waited for in full and no longer, beside any loops', async () => {
  const property = fc.asyncProperty(loops, treeOf(3, fc.nat(limits.timerLimit)), async (rounds, tree) => {
    const app = new Simulation();
    await app.step(() => startLoops(app, rounds));
    let tally;
    const result = await app.step(() => (tally = startTree(app, tree)));
    assert.deepEqual([result.state, tally.open], ['settled', 0]);
    // A fast loop gets a few ticks, in case it is a library's and now works for the step.
    assert.ok(app.at - tally.endedAt < 250);
  });
  await fc.assert(property, RUNS);
});

test('a settle always ends, and what it gave up on does not hold up the next', async () => {
  const anyLength = fc.oneof(fc.nat(3000), fc.constant(1e9));
  const property = fc.asyncProperty(loops, treeOf(2, anyLength), async (rounds, tree) => {
    const app = new Simulation();
    await app.step(() => {
      startLoops(app, rounds);
      startTree(app, tree);
    });
    assert.ok(app.at <= limits.timeout + 4 * limits.loopLimit);
    assert.equal((await app.step(() => {})).state, 'settled');
  });
  await fc.assert(property, RUNS);
});

test('work of a known length is skipped only beyond its limit', () => {
  assert.deepEqual(
    [1500, 1501].map((delay) => judgeTimer(delay, limits)),
    [undefined, 'long-timer'],
  );
  assert.deepEqual(
    [2000, 2001, Infinity].map((duration) => judgeAnimation(duration, limits)),
    [undefined, 'long-animation', 'endless-animation'],
  );
});

test("only a page load's old request is taken for a long poll", () => {
  const request = (fromLoad) => ({ spec: { kind: 'request' }, fromLoad });
  assert.deepEqual(
    [isLongPoll(request(true), 900, 1000), isLongPoll(request(true), 100, 1000), isLongPoll(request(false), 900, 1000)],
    [true, false, false],
  );
});

test('a reply ends after a gap, or after its whole time where the peer also talks unasked', () => {
  assert.deepEqual([endOfReply(5000, 5100, -Infinity, limits), endOfReply(5000, 5100, 4900, limits)], [5250, 6000]);
});

test('work in slices is waited for on a machine that is ten times slower, and an endless loop still is not', async () => {
  const slicesLeft = async (slices, duration) => {
    const app = new Simulation();
    let left = slices;
    const turn = () => app.start({ kind: 'message', key: 'slice', duration }, () => --left > 0 && turn());
    assert.equal((await app.step(turn)).state, 'settled');
    return left > 0;
  };
  assert.deepEqual(
    [await slicesLeft(100, 5), await slicesLeft(100, 50), await slicesLeft(1e6, 50)],
    [false, false, true],
  );
});

test("a step's work is waited for when it joins a scheduler's task that a clock has queued", async () => {
  const app = new Simulation();
  let slices = 0;
  const slice = () => app.start({ kind: 'message', key: 'slice', duration: 60 }, () => --slices > 0 && slice());
  const tick = () =>
    app.start({ kind: 'timer', key: 'tick', duration: 1000 }, () => [(slices += 2) === 2 && slice(), tick()]);
  await app.step(tick);
  let queued;
  const join = () => {
    queued = slices;
    slices += 20;
  };
  await app.step(() => app.start({ kind: 'request', duration: 2010 - (app.at % 1000) }, join));
  assert.deepEqual([queued, slices], [2, 0]);
});

test('a limit does not run out while the page is held up', async () => {
  const app = new Simulation();
  let reply;
  await app.step(() => {
    reply = app.start({ kind: 'reply', duration: 1300, waitLimit: [limits.replyLimit, 'no-reply'] });
    // One long task, after which the reply is still some way back in the queue.
    const { released } = app;
    app.released = () => released(app.at === 0 ? 1200 : 25);
  });
  assert.deepEqual([reply.skipped, reply.realEnd], [undefined, 1300]);
});

test('a clock or a poller that starts just before the timeout fails no step, but a slow request does', async () => {
  const stateAfter = async (round) => {
    const app = new Simulation();
    const turn = (index) => app.start({ ...round[index], key: String(index) }, () => turn((index + 1) % round.length));
    return (await app.step(() => app.start({ kind: 'request', duration: 9500 }, () => turn(0)))).state;
  };
  const pause = { kind: 'timer', duration: 450, isTimed: true };
  assert.equal(await stateAfter([{ ...pause, duration: 1500 }]), 'settled');
  assert.equal(await stateAfter([pause, { kind: 'request', duration: 100 }]), 'settled');
  assert.equal(await stateAfter([{ kind: 'request', duration: 2000 }]), 'timed-out');
});
