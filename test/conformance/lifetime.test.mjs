import assert from 'node:assert/strict';
import { test } from 'node:test';
import { serve, SLOW_NODE_SPEC, SLOW_PAGE, SLOW_SPEC } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { stuckRun } from '../support/example.mjs';
import { NEEDS_PROC } from '../support/processes.mjs';
import { assertFails, eventually, mocha, project } from '../support/project.mjs';

const LOOPBACK = ['0100007F', '00000000000000000000000001000000', '0000000000000000FFFF00000100007F'];

const flag = `--autowait-browser=${browser}`;

test(`${browser}: all sockets are on loopback, and after kill -9 nothing is left`, NEEDS_PROC, async () => {
  const { run, listeners, leftovers } = await stuckRun([flag]);
  const addresses = listeners();
  run.child.kill('SIGKILL');
  await eventually(
    () => leftovers().length === 0,
    () => leftovers().join('\n'),
  );
  assert.ok(addresses.length >= 3);
  assert.deepEqual(
    addresses.filter((address) => !LOOPBACK.includes(address)),
    [],
  );
});

test(`${browser}: a frozen page fails its step, and the next file runs`, async () => {
  const files = {
    'test/a.js': `it('freezes', () => { while (S); }); it('is skipped', () => {});`,
    'test/b.js': `const { browser } = require('autowait'); describe('freezes from Node', () => { before(async () => { await browser.execute(() => { go.onclick = () => { for (;;); }; }); await browser.$('#go').click(); }); it('is skipped too', () => {}); });`,
    'test/c.js': SLOW_SPEC,
    'test/d.js': SLOW_NODE_SPEC,
  };
  const run = await mocha(project(files), [flag, '--autowait-timeout=4000'], await serve({ '/': SLOW_PAGE }));
  assertFails(run, /freezes: .*The page froze/, /freezes from Node .*hook.*: .*The page froze/);
  assert.deepEqual([run.passed, run.stats.pending], [['app saves', 'from Node saves'], 2]);
  for (const { err } of run.pending) assert.match(err.message, /^Skipped, because .*The page froze/);
});
