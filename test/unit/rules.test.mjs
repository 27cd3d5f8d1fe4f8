import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from './load.mjs';

const { isHeld, isQuestionFor } = await load('web/probe/rules/held-requests');
const { mayBeTimer } = await load('web/probe/rules/intervals');
const { isRetryable, judgePass } = await load('web/probe/rules/second-look');
const { continues, hasStopped } = await load('web/probe/rules/tickers');
const { rules } = await load('node/settings/rules');
const { DEFAULT_PROBE_CONFIG: limits } = await load('core/protocol/index');

function skipped(spec, traits = {}, family = {}) {
  const work = { spec, start: 0, rootStart: 0, startedByStep: true, skipped: 'long-timer', ...traits };
  work.family = { origin: work, turns: 1, live: 1, rounds: Number(spec.kind === 'interval'), ...family };
  return work;
}
const timer = (delay, traits, family) => skipped({ kind: 'timer', delay }, traits, family);
const carousel = () => skipped({ kind: 'interval', delay: 700 }, { startedByStep: false });
const change = (work, effect, isNew = true, texts = []) => ({ work, effect, isNew, texts });
/** What has earned the pass, or why nothing has. */
const judged = (expectation, changes, { isStrict = false, ...more } = {}) => {
  const activity = { changes, ran: changes.map(({ work }) => work), replaced: [], actedAfter: 0, ...more };
  const { work, objection } = judgePass(activity, expectation, isStrict);
  return objection ?? work;
};
const [PRESENCE, ABSENCE, UNKNOWN] = ['presence', 'absence', 'unknown'].map((wants) => ({ wants }));
const poll = () => skipped({ kind: 'request' }, { startedByStep: false, afterIo: true, rootStart: -1 });

test('I/O may bring any change, and time alone only what a test wants to see', () => {
  const [late, answer] = [timer(2000), timer(2000, { afterIo: true })];
  assert.equal(judged(ABSENCE, [change(answer, 'removes')]), answer);
  assert.equal(judged(PRESENCE, [change(late, 'removes')]), late);
  assert.equal(judged(UNKNOWN, [change(late, 'shows')]), late);
  assert.equal(judged(UNKNOWN, [change(late, 'shows'), change(late, 'removes')]), 'took away');
  assert.equal(judged(ABSENCE, [change(late, 'shows')]), 'took away');
  const back = [change(late, 'removes', true, ['Ready'])];
  for (const expectation of [PRESENCE, { ...PRESENCE, text: 'Ready' }])
    assert.equal(judged(expectation, back, { replaced: ['Ready'] }), 'put back');
});

test('a loop with no I/O earns a pass only once it has ended, whoever started it', () => {
  const loop = (rounds) => skipped({ kind: 'interval', delay: 700 }, {}, { rounds });
  for (const work of [carousel(), loop(1)]) assert.equal(judged(PRESENCE, [change(work, 'shows')]), 'has not ended');
  const ended = loop(0);
  assert.equal(judged(PRESENCE, [change(ended, 'shows')]), ended);
});

test('what happens beside the cause neither lends a pass nor takes one', () => {
  const answer = timer(2000, { afterIo: true });
  const text = { ...PRESENCE, text: 'Done' };
  assert.equal(judged(ABSENCE, [change(timer(4000), 'removes'), change(poll(), 'shows')]), 'took away');
  assert.equal(judged(text, [change(carousel(), 'shows', false, ['Done']), change(answer, 'shows')]), 'has not ended');
  assert.equal(judged(text, [change(carousel(), 'shows'), change(answer, 'shows', false, ['Done'])]), answer);
});

test('under strict, work that is older than the last action earns nothing', () => {
  const old = poll();
  assert.equal(judged(ABSENCE, [change(old, 'removes')]), old);
  const answer = timer(2000, { afterIo: true });
  const beside = [change(old, 'shows'), change(answer, 'shows', true, ['Saved'])];
  assert.equal(judged({ ...PRESENCE, pattern: ['^Saved', ''] }, beside, { isStrict: true }), answer);
  assert.equal(judged(ABSENCE, [change(old, 'removes')], { isStrict: true }), 'is older');
});

test('a second look waits only for work that can end in time and could earn a pass', () => {
  const promises = (work) => isRetryable(work, 100, 5000, 10_000);
  const works = [timer(4000), timer(60_000), timer(4000, { skipped: 'ignored' }), carousel()];
  assert.deepEqual(works.map(promises), [true, false, false, false]);
});

test('an interval may be a timer if it is too slow for a loop, and within the limit for timers', () => {
  const periods = [500, 501, 1500, 1501];
  assert.deepEqual(
    periods.map((delay) => mayBeTimer({ spec: { kind: 'interval', delay } }, limits)),
    [false, true, true, false],
  );
});

test('a request that is sent again at once is held, and one that is sent after a pause is a poll', () => {
  const request = (pause) => skipped({ kind: 'request' }, { skipped: 'loop', recurs: true, pause });
  assert.deepEqual([isHeld(request(0)), isHeld(request(1000))], [true, false]);
  const asks = (path) => isQuestionFor(new URL('http://a.test/io?t=1'), new URL(path, 'http://a.test'));
  assert.deepEqual([asks('/io?t=2'), asks('/orders')], [true, false]);
});

test("a ticker's changes have stopped when both some ticks and some time have passed with none", () => {
  const run = { tick: 10, at: 1000, gap: 1 };
  const moments = [
    [20, 1010],
    [11, 2000],
    [20, 2000],
  ];
  assert.deepEqual(
    moments.map(([ticks, now]) => hasStopped(run, { ticks }, now)),
    [false, false, true],
  );
  assert.deepEqual([continues({ ...run, gap: 30 }, { ticks: 40 }), continues(run, { ticks: 40 })], [true, false]);
});

test('a rule for a position matches no other column', () => {
  const pattern = new RegExp(...rules('site:app.js:4:5')[0].callSite);
  assert.deepEqual([pattern.test('at (/app.js:4:5)'), pattern.test('at (/app.js:4:56)')], [true, false]);
});
