import assert from 'node:assert/strict';
import { test } from 'node:test';
import fc from 'fast-check';
import { load } from './load.mjs';

const { Ledger } = await load('web/probe/ledger/ledger');
const { DEFAULT_PROBE_CONFIG: config } = await load('core/protocol/index');

function setUp() {
  const tasks = [];
  const task = (callback) => tasks.push(callback);
  const time = { at: 0, now: () => time.at, real: () => time.at, task, sharedTask: task };
  return { ledger: new Ledger(config, time), time, endTask: () => tasks.splice(0).forEach((callback) => callback()) };
}

const move = fc.record({
  verb: fc.constantFrom('start', 'start', 'start long', 'finish', 'cancel', 'skip', 'drop', 'act', 'wait'),
  pick: fc.nat(),
});

test('in any order of starts, ends and cancels, live work is in just one list and ended work in none', () => {
  fc.assert(
    fc.property(fc.array(move, { maxLength: 80 }), (moves) => {
      const { ledger, time, endTask } = setUp();
      const owners = [{ hasTests: false }, { hasTests: false }];
      const all = [];
      const live = new Set();
      for (const { verb, pick } of moves) {
        const work = all[pick % all.length];
        const owner = owners[pick % 2];
        if (verb.startsWith('start')) {
          all.push(
            ledger.start(
              {
                kind: 'timer',
                label: '',
                key: String(pick % 3),
                untraced: true,
                skip: verb === 'start' ? undefined : 'long-timer',
              },
              owner,
            ),
          );
          live.add(all.at(-1));
        } else if (verb === 'drop') {
          ledger.drop(owner);
          for (const other of live) if (other.owner === owner) live.delete(other);
        } else if (verb === 'act') ledger.act();
        else if (verb === 'wait') {
          endTask();
          time.at += pick % 1000;
          ledger.sweep();
        } else if (work && verb === 'skip') ledger.skip(work, 'timed-out');
        else if (work) {
          ledger[verb === 'finish' ? 'finish' : 'end'](work);
          live.delete(work);
        }
        for (const one of all)
          assert.equal(ledger.pending.has(one) + ledger.background.has(one), Number(live.has(one)));
        for (const one of ledger.background) assert.ok(one.skipped && one.family.live > 0);
      }
      for (const work of all) ledger.end(work);
      assert.equal(ledger.pending.size + ledger.background.size, 0);
    }),
  );
});

test("a step's chain of distinct work is waited for to its end, whatever background work runs in between", () => {
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.nat(3000), fc.boolean()), { maxLength: 30 }), (links) => {
      const { ledger, time, endTask } = setUp();
      const poll = (skip) => ledger.start({ kind: 'timer', label: '', key: 'poll', untraced: true, skip });
      let poller = poll('long-timer');
      ledger.act();
      links.forEach(([duration, isInterrupted], index) => {
        const work = ledger.start({ kind: 'request', label: '', key: `link ${index}`, untraced: true });
        endTask();
        time.at += duration;
        if (isInterrupted) {
          ledger.finish(poller);
          poller = poll();
        }
        ledger.sweep();
        assert.deepEqual([...ledger.pending], [work]);
        ledger.finish(work);
      });
    }),
  );
});

test('any endless loop is let go within the limit, and stays let go', () => {
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 400 }), { minLength: 1, maxLength: 4 }), (delays) => {
      const { ledger, time, endTask } = setUp();
      const round = delays.reduce((sum, delay) => sum + delay);
      ledger.act();
      for (let turn = 0; time.at < 3 * config.loopLimit + round; turn++) {
        const delay = delays[turn % delays.length];
        const work = ledger.start({
          kind: 'timer',
          label: '',
          key: String(turn % delays.length),
          untraced: true,
          delay,
        });
        if (time.at > round + config.loopLimit) assert.equal(ledger.pending.size, 0);
        if (time.at + delay <= config.loopLimit) assert.equal(ledger.pending.size, 1);
        endTask();
        time.at += delay;
        ledger.finish(work);
      }
    }),
  );
});

test('a background event in the middle of a step does not become the cause of what the step does next', () => {
  const { ledger } = setUp();
  const spec = { kind: 'request', label: '', untraced: true };
  const poll = ledger.start({ ...spec, skip: 'loop' });
  ledger.act();
  const event = { eventPhase: 2 };
  ledger.finish(poll, event);
  assert.equal(ledger.start({ ...spec }).skipped, 'background');
  event.eventPhase = 0;
  assert.equal(ledger.start({ ...spec }).skipped, undefined);
});
