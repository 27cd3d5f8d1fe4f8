import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Simulation } from '../support/simulation.mjs';
import { load } from './load.mjs';

const { Downloads } = await load('web/probe/engine/downloads');

test("the host's news of a download is not lost when it comes ahead of the link's own", () => {
  const { ledger } = new Simulation();
  const downloads = new Downloads(ledger);
  const url = 'http://app/a.txt';
  const release = downloads.deferHostEvents();
  downloads.hear({ urls: [url], certain: true, isLink: true, file: { id: '1' } });
  downloads.expect({ name: 'a.txt', url }, ledger.start({ kind: 'request', label: '', untraced: true }));
  release();
  assert.deepEqual([ledger.pending.size, downloads.seen], [0, [{ name: 'a.txt', url, id: '1' }]]);
});
