import assert from 'node:assert/strict';
import { test } from 'node:test';
import { mocha } from '../support/project.mjs';
import { app, hunt, RACES, replaysOf, suite } from '../support/races.mjs';

test('a race of each kind is found and named, and its command replays it', async () => {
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
});
