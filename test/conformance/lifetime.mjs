import assert from 'node:assert/strict';
import { test } from 'node:test';
import { serve, SLOW_NODE_SPEC, SLOW_PAGE, SLOW_SPEC } from '../support/app.mjs';
import { fixture } from '../support/fixture.mjs';
import { NEEDS_PROC, tracker } from '../support/processes.mjs';
import { assertFails, eventually, mocha, project, startMocha, write } from '../support/project.mjs';
import { testOwnCommands } from './own-commands.mjs';

const LOOPBACK = ['0100007F', '00000000000000000000000001000000', '0000000000000000FFFF00000100007F'];

/** Starts a run of the example that stays in its second test. */
export async function stuckRun(args, files = {}) {
  const { env, ...tracked } = tracker();
  const spec = `it('passes', () => S('h1')); it('stays', function (done) { this.timeout(0); console.log('STAYING'); });`;
  const run = startMocha(write(fixture(), { 'stuck.js': spec, ...files }), ['stuck.js', ...args], { env });
  await run.until(/STAYING/);
  return { run, ...tracked };
}

export function testLifetime(browser) {
  const flag = `--autowait-browser=${browser}`;
  testOwnCommands(browser);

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
}
