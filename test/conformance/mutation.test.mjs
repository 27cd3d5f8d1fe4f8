// A sample of what `npm run soak:mutation` tries.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { browser } from '../support/browser.mjs';
import { generate, misjudged, verdictsOf } from '../support/mutation.mjs';

const apps = generate(12, 1);

test(`${browser}: no broken app passes, and no right one fails, in either order`, async () => {
  const strict = await verdictsOf(apps, 'strict', browser);
  assert.deepEqual(misjudged(apps, strict, 'strict'), []);
  assert.deepEqual(misjudged(apps, await verdictsOf(apps.toReversed(), true, browser), true), []);
});
