import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, serve } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertPasses, fixture, mocha, project, withEnv } from '../support/project.mjs';

const KINDS = fixture('storage/kinds.app.js');

function site(body = '') {
  let asked = 0;
  const cookies = (request, response, query) => {
    if (query.has('set')) response.setHeader('set-cookie', 'secret=1; HttpOnly');
    response.end(request.headers.cookie ?? '');
  };
  return serve({
    '/': html(body, KINDS),
    '/worker.js': '',
    '/cookies': cookies,
    '/deep/cookies': cookies,
    '/asked': (_, response) => response.end(String(asked)),
    '/cached': (_, response) => response.writeHead(200, { 'cache-control': 'max-age=600' }).end(String(++asked)),
  });
}

const print = (app) => `console.log('VISIT', JSON.stringify(['app', ...(await ${app}.findAndStore())]));`;
const PAGE_SPEC = `it('page', async () => { ${print(`S('body')[0].ownerDocument.defaultView`)} });`;
const RUNNER_PAGE = `<!doctype html><div id="mocha"></div><script src="/node_modules/mocha/mocha.js"></script>
  <script>${KINDS} mocha.setup('bdd');
  it('runner', async () => { ${print('window')} }).timeout(20000); mocha.run();</script>`;

async function visits(flags, order) {
  const [app, other] = [await site(), await site()];
  const specs = {
    page: ['js', PAGE_SPEC],
    node: ['js', fixture('storage/node.js')],
    runner: ['html', RUNNER_PAGE],
  };
  const files = Object.fromEntries(order.map((kind, at) => [`test/${at}.${specs[kind][0]}`, specs[kind][1]]));
  const run = await mocha(
    project(files),
    [...flags, '--timeout=20000', ...Object.keys(files)],
    withEnv(app, { OTHER_SITE: `http://localhost:${other.port}/` }),
  );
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
  for (const [, , kept] of [page, other])
    assert.deepEqual(
      EVERYWHERE.filter((kind) => !kept.includes(kind)),
      [],
    );
  assert.deepEqual(lasting(again[1]), lasting(page[2]));
  assert.deepEqual(lasting(otherAgain[1]), lasting(other[2]));
});
