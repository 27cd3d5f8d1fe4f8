import assert from 'node:assert/strict';
import { cpSync } from 'node:fs';
import { tracker } from './processes.mjs';
import { EXAMPLE, project, start, startMocha, write } from './project.mjs';

export const EXAMPLE_TESTS = 14;

/** A copy of the example project, so that runs leave nothing in the real one. */
export function example() {
  const folder = project();
  cpSync(EXAMPLE, folder, { recursive: true });
  return folder;
}

/** Starts the example app's server, and gives the environment that points to it. */
export async function exampleServer(env = {}) {
  const server = start(EXAMPLE, ['server.mjs'], { TODO_PORT: '0', ...env });
  const [url] = await server.until(/http:\S+/);
  for (const handle of [server.child, ...server.child.stdio]) handle.unref();
  return { AUTOWAIT_APP: url };
}

/** Starts a run of the example that stays in its second test. */
export async function stuckRun(args, files = {}) {
  const { env, ...tracked } = tracker();
  const spec = `it('passes', () => S('h1')); it('stays', function (done) { this.timeout(0); console.log('STAYING'); });`;
  const run = startMocha(write(example(), { 'stuck.js': spec, ...files }), ['stuck.js', ...args], { env });
  await run.until(/STAYING/);
  assert.ok(
    tracked.processes().length > 1,
    'The processes of the run cannot be found, so none would count as left over.',
  );
  return { run, ...tracked };
}
