import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from './load.mjs';

const { jump } = await load('web/probe/engine/fast-forward');

const timer = (due) => ({ due, spec: { kind: 'timer' } });

/** How far one jump moves the clock, if there is one. */
async function jumped(pending, background = []) {
  const clock = { offset: 0, now: () => clock.offset, setTimeout: setImmediate, task: setImmediate };
  return (await jump({ clock, ledger: { pending, background } }, { needsFrame: false })) ? clock.offset : undefined;
}

test('a jump goes to the next end of pending work, unless that is near or unknown', async () => {
  assert.equal(await jumped([timer(1400), timer(300)]), 300);
  assert.equal(await jumped([timer(2)]), undefined);
  assert.equal(await jumped([timer(300), { spec: { kind: 'request' } }]), undefined);
  assert.equal(await jumped([timer(300)], [{ spec: { kind: 'request' } }]), undefined);
});

test('a jump stops at each background timer, and pollers that tick close together do not prevent it', async () => {
  assert.equal(await jumped([timer(1400)], [timer(100), timer(5000)]), 100);
  assert.equal(await jumped([timer(1400)], [timer(2), timer(4)]), 2);
  assert.equal(await jumped([timer(1400)], [timer(-3)]), 0);
});
