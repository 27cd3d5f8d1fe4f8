import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { assertPasses, fixture, mocha, project, ROOT, start, withEnv } from '../support/project.mjs';
import { app, hunt, RACES, replaysOf, suite } from '../support/races.mjs';

test('a race of each kind is found and named, and its command replays it, also under serve', async (context) => {
  const folder = suite('');
  const run = await hunt(folder);
  assert.equal(run.code, 1, run.output);
  assert.match(run.stdout, /found 4 races\.\n$/);
  for (const [kind, [, , words]] of Object.entries(RACES))
    assert.match(
      run.stdout.split('\n').find((line) => line.includes(`"${kind}" (`)),
      words,
    );
  const failed = [];
  for (const flag of replaysOf(run)) failed.push(...Object.keys((await mocha(folder, [flag], app)).errors));
  assert.deepEqual(failed.toSorted(), Object.keys(RACES).toSorted());

  const flag = replaysOf(run)[failed.indexOf('responses')];
  const server = start(folder, [join(ROOT, 'dist/cli.js'), 'serve', flag], app.env);
  context.after(() => server.child.kill());
  const [SERVED] = await server.until(/http\S+(?=\n)/);
  const watcher = project({ 'test/watch.mjs': fixture('hunt/watch-served.mjs') });
  assertPasses(await mocha(watcher, ['--timeout=20000', '--autowait-timeout=40000'], withEnv(app, { SERVED })), 1);
});
