import assert from 'node:assert/strict';
import { test } from 'node:test';
import { load } from './load.mjs';

const { NextFrame } = await load('web/probe/platform/next-frame');

/** A window that renders only when told to. `pass` lets time go by, and `block` spends it in one task. */
function setUp() {
  const timers = new Map();
  const requests = [];
  const view = { document: { hidden: false } };
  let [now, lastId, ended] = [0, 0, 0];
  const clock = {
    real: () => now,
    setTimeout: (callback, delay) => timers.set(++lastId, { callback, due: now + delay }) && lastId,
    clearTimeout: (id) => timers.delete(id),
  };
  const frames = new NextFrame(view, (callback) => requests.push(callback), clock, 5000);
  const block = (milliseconds) => {
    now += milliseconds;
    for (const [id, { callback, due }] of timers) if (due <= now && timers.delete(id)) callback();
    return ended;
  };
  const pass = (milliseconds) => {
    for (let left = milliseconds; left > 0; left -= 10) block(10);
    return ended;
  };
  const render = () => {
    for (const callback of requests.splice(0)) callback();
    return ended;
  };
  return { view, frames, block, pass, render, wait: () => frames.wait(() => ended++) };
}

test('a slow frame is waited for, and ends its wait once', () => {
  const { wait, pass, render } = setUp();
  wait();
  assert.deepEqual([pass(4900), render(), pass(9000)], [0, 1, 1]);
});

test('a task that outlasts the patience does not cost the frame', () => {
  const { wait, block, render } = setUp();
  wait();
  assert.deepEqual([block(9000), render()], [0, 1]);
});

test('a window that has stopped rendering gets a short wait, until it renders again', () => {
  const { wait, pass, render } = setUp();
  wait();
  assert.equal(pass(5100), 1);
  wait();
  assert.deepEqual([pass(900), pass(200), render()], [1, 2, 2]);
  wait();
  assert.equal(pass(4900), 2);
});

test('a wait ends when its page is hidden, or another window is watched', () => {
  const { view, frames, wait, pass } = setUp();
  wait();
  assert.equal(pass(100), 0);
  view.document.hidden = true;
  assert.equal(pass(20), 1);
  wait();
  frames.watch({});
  assert.equal(pass(0), 2);
});
