import assert from 'node:assert/strict';
import { test } from 'node:test';
import { hunt, suite } from '../support/races.mjs';

test('the same app, mended, has no finding', async () => {
  const run = await hunt(suite('&mended'));
  assert.equal(run.code, 0, run.output);
  assert.match(run.stdout, /tried \d+ other orders, and found no races/);
});
