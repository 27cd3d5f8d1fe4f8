import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Simulation } from '../support/simulation.mjs';
import { load } from './load.mjs';

const { Downloads } = await load('web/probe/engine/downloads');

const { savedName } = await load('core/text/downloads');
const { nameIn } = await load('node/host/downloads');

test('a file has the name under which Chrome saves it', () => {
  for (const [given, path, type, name] of [
    ['export 10:11.csv', '/', 'text/csv', 'export 10_11.csv'],
    ['report', '/', 'text/plain; charset=utf-8', 'report.txt'],
    ['report', '/', 'application/octet-stream', 'report'],
    ['v1.2', '/', 'text/csv', 'v1.2'],
    ['../../x', '/', 'text/csv', '_.._x'],
    ['a%20b.csv', '/', 'text/csv', 'a%20b.csv'],
    ['', '/x.php', 'text/csv', 'x.csv'],
    ['', '/', 'text/csv', 'download.csv'],
    [nameIn('attachment; filename="r%C3%A9.csv"'), '/', 'text/csv', 'ré.csv'],
    [nameIn('attachment; filename="=?UTF-8?B?w6kuY3N2?="'), '/', 'text/csv', 'é.csv'],
    [nameIn('attachment; filename="100%.csv"'), '/', 'text/csv', '100%.csv'],
  ])
    assert.equal(savedName(given, `http://app${path}`, type), name);
});

test('a new tab is waited for until the host has seen its page or its file', () => {
  const { ledger } = new Simulation();
  const downloads = new Downloads(ledger);
  const urls = ['http://app/a.csv'];
  for (const news of [{ isPage: true }, { file: { id: '1' } }]) {
    downloads.expectTab(ledger.start({ kind: 'request', label: '', url: urls[0], untraced: true }));
    downloads.hear({ urls: ['http://app/other'], isPage: true });
    assert.equal(downloads.isExpecting, true);
    downloads.hear({ urls, ...news });
    assert.equal(downloads.isExpecting, false);
  }
  assert.deepEqual(downloads.seen, [{ id: '1', name: 'a.csv' }]);
});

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
