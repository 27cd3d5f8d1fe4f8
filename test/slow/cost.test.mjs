import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html } from '../support/app.mjs';
import { CHROME } from '../support/driver.mjs';
import { assertPasses, fixture, mocha, project, withEnv } from '../support/project.mjs';
import { serveTimed } from '../support/timed-app.mjs';

const APP = '--autowait-app=public';

test('a slow run names the rule that skips its cause, and says nothing once that is set', async () => {
  const folder = project({
    'public/index.html': html('<button></button><script src="app.js"></script>'),
    'public/app.js': `document.querySelector('button').onclick = function tidy() { setTimeout(() => {}, 1400); };`,
    'test/a.js': `for (let index = 0; index < 4; index++) it('clicks', () => { S('button').click(); });`,
  });
  const slow = await mocha(folder, [APP, '--autowait-fast-forward=false']);
  assert.match(slow.output, /These cost most:\n.*timer 1400 ms[^]*"fastForward"/);
  const [, rule] = /add "(.*)" to the "ignore"/.exec(slow.output);
  const quick = await mocha(folder, [APP, '--autowait-fast-forward=false', `--autowait-ignore=${rule}`]);
  assertPasses(quick, 4);
  assert.equal(quick.output, '');
});

test('the timers that a test leaves in its own window fire in order and on time, unless its teardown calls them off', async () => {
  const folder = project({
    'public/index.html': html(''),
    'test/a.js': fixture('cost/left-timers.js'),
  });
  for (const flags of [[], [APP]]) assertPasses(await mocha(folder, ['--autowait-page-specs=test', ...flags]), 5);
});

test('a loop that a test leaves in its own window is not taken for an animation of that test', async () => {
  const folder = project({
    'public/index.html': html(''),
    'test/a.js': fixture('cost/left-loops.js'),
  });
  assertPasses(await mocha(folder, [APP, '--autowait-animation-limit=60000', '--autowait-timeout=3000']), 2);
});

test('a frame that could start work comes before a timer that is jumped to, as in real time', async () => {
  const folder = project({
    'public/index.html': html(''),
    'test/a.js': fixture('cost/frames-first.js'),
  });
  assertPasses(await mocha(folder, [APP]), 9);
});

test('an attached page keeps real time where the probe came late', async () => {
  const app = await serveTimed({ '/': html('<p id="out"></p>', fixture('time/pages.app.js')) });
  const { binary, args } = CHROME['goog:chromeOptions'];
  const LAUNCH = { executablePath: binary, args };
  assertPasses(
    await mocha(project({ 'test/a.mjs': fixture('time/attached.mjs') }), ['--timeout=60000'], withEnv(app, { LAUNCH })),
    1,
  );
});

test('an error in a timer that is jumped to fails the test that set it', async () => {
  const spec = `it('sets', () => { setTimeout(() => { throw new Error('late'); }, 1400); }); it('follows', () => {});`;
  const run = await mocha(project({ 'test/a.js': spec }), ['--autowait-page-specs=test']);
  assert.deepEqual([Object.keys(run.errors), run.passed], [['sets'], ['follows']]);
});
