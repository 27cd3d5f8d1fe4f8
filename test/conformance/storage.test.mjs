import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, serve } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertPasses, mocha, project } from '../support/project.mjs';

/** Runs in the page. `store()` uses each kind of storage that the browser has, and `stored()` names those in use. */
function kinds() {
  const text = async (path) => (await fetch(path)).text();
  const cookie = (name, path, attributes = '') => [
    () => (document.cookie = `${name}=1; path=${path}${attributes}`),
    async () => (await text(`${path}?echo`)).includes(`${name}=1`),
  ];
  const isCached = async () => {
    const before = await text('/asked');
    await text('/cached');
    return before === (await text('/asked'));
  };
  const all = {
    local: [() => localStorage.setItem('a', 1), () => localStorage.getItem('a')],
    session: [() => sessionStorage.setItem('a', 1), () => sessionStorage.getItem('a')],
    farewell: [
      () => addEventListener('pagehide', () => localStorage.setItem('farewell', 1)),
      () => localStorage.getItem('farewell'),
    ],
    cookie: cookie('plain', '/cookies'),
    deepCookie: cookie('deep', '/deep/cookies'),
    partitionedCookie: cookie('part', '/cookies', '; secure; samesite=none; partitioned'),
    httpOnly: [() => text('/deep/cookies?set'), async () => (await text('/deep/cookies?echo')).includes('secret=1')],
    httpCache: [() => text('/cached'), isCached],
    database: [
      () => new Promise((resolve) => indexedDB.open('a').addEventListener('success', resolve)),
      async () => (await indexedDB.databases()).length,
    ],
    caches: [() => caches.open('a'), () => caches.has('a')],
    worker: [
      () => navigator.serviceWorker.register('/worker.js', { scope: '/deep/app/' }),
      async () => (await navigator.serviceWorker.getRegistrations()).length,
    ],
    files: [
      async () => (await navigator.storage.getDirectory()).getDirectoryHandle('a', { create: true }),
      async () => !(await (await navigator.storage.getDirectory()).keys().next()).done,
    ],
    buckets: [() => navigator.storageBuckets.open('a'), async () => (await navigator.storageBuckets.keys()).length],
    name: [() => (top.name = 'named'), () => top.name === 'named'],
  };
  if (!navigator.storage?.getDirectory) delete all.files;
  if (!navigator.storageBuckets) delete all.buckets;
  window.store = async () => {
    for (const [write] of Object.values(all)) await write();
  };
  window.stored = async () => {
    const names = [];
    for (const [name, [, read]] of Object.entries(all)) if (await read()) names.push(name);
    return names;
  };
}

function site(body = '') {
  let asked = 0;
  const cookies = (request, response, query) => {
    if (query.has('set')) response.setHeader('set-cookie', 'secret=1; HttpOnly');
    response.end(request.headers.cookie ?? '');
  };
  return serve({
    '/': html(body, `(${kinds})()`),
    '/worker.js': '',
    '/cookies': cookies,
    '/deep/cookies': cookies,
    '/asked': (_, response) => response.end(String(asked)),
    '/cached': (_, response) => response.writeHead(200, { 'cache-control': 'max-age=600' }).end(String(++asked)),
  });
}

/** Each prints what it finds, stores everything, and prints what it then has. */
const VISIT = `async (app) => { const found = await app.stored(); await app.store(); return [found, await app.stored()]; }`;
const print = (place, result) => `console.log('VISIT', JSON.stringify(['${place}', ...(await ${result})]));`;
const PAGE_SPEC = `it('page', async () => { ${print('app', `(${VISIT})(S('body')[0].ownerDocument.defaultView)`)} });`;
const nodeSpec = (other) => `const { browser } = require('autowait');
  it('node', async () => {
    ${print('app', `browser.execute('return (${VISIT})(window)')`)}
    await browser.url('${other}');
    await browser.execute('top.name = ""');
    ${print('other site', `browser.execute('return (${VISIT})(window)')`)}
  });`;
const RUNNER_PAGE = `<!doctype html><div id="mocha"></div><script src="/node_modules/mocha/mocha.js"></script>
  <script>(${kinds})(); mocha.setup('bdd');
  it('runner', async () => { ${print('app', `(${VISIT})(window)`)} }).timeout(20000); mocha.run();</script>`;

async function visits(flags, order) {
  const [app, other] = [await site(), await site()];
  const specs = {
    page: ['js', PAGE_SPEC],
    node: ['js', nodeSpec(`http://localhost:${other.port}/`)],
    runner: ['html', RUNNER_PAGE],
  };
  const files = Object.fromEntries(order.map((kind, at) => [`test/${at}.${specs[kind][0]}`, specs[kind][1]]));
  const run = await mocha(project(files), [...flags, '--timeout=20000', ...Object.keys(files)], app);
  assertPasses(run, order.length);
  return [...run.output.matchAll(/^VISIT (.*)/gm)].map(([, json]) => JSON.parse(json));
}

const EVERYWHERE = ['local', 'session', 'cookie', 'deepCookie', 'httpOnly', 'database', 'caches', 'worker', 'name'];

const flag = `--autowait-browser=${browser}`;

test(`${browser}: each kind of file starts with all storage cleared, at every site`, async () => {
  const seen = await visits([flag], ['page', 'page', 'node', 'node', 'runner', 'page', 'runner']);
  assert.equal(seen.length, 9);
  // In a driven WebKit, only a site's own page can remove its service worker.
  const canGo = (place, kind) => !(browser === 'webkit' && place === 'other site' && kind === 'worker');
  assert.deepEqual(
    seen.map(([place, found]) => [place, found.filter((kind) => canGo(place, kind))]),
    seen.map(([place]) => [place, []]),
  );
  for (const [, , kept] of seen)
    assert.deepEqual(
      EVERYWHERE.filter((kind) => !kept.includes(kind)),
      [],
    );
});

test(`${browser}: keepStorage keeps all of it`, async () => {
  const [page, again, , other, , otherAgain] = await visits(
    [flag, '--autowait-keep-storage'],
    ['page', 'page', 'node', 'node'],
  );
  const lasting = (names) => names.filter((name) => name !== 'farewell' && name !== 'name');
  assert.deepEqual(lasting(again[1]), lasting(page[2]));
  assert.deepEqual(lasting(otherAgain[1]), lasting(other[2]));
});
