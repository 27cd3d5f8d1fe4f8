// The harness, the frame, the probe and real input leave an app as it is in a tab.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, serve, SLOW_PAGE, SLOW_SPEC } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertFails, assertPasses, fixture, mocha, project, withEnv } from '../support/project.mjs';

const echo = async (request, response) => {
  const { referer = 'none', 'sec-fetch-dest': dest } = request.headers;
  const body = (await request.toArray()).join('');
  const text = JSON.stringify({ method: request.method, body, dest, referer: referer.replace(/.*\d/, '') });
  response.writeHead(200, { 'content-type': 'text/html' }).end(`<!doctype html><p>${text}</p>`);
};

const PAGES = {
  '/': SLOW_PAGE,
  '/echo': echo,
  '/shop/list': html(`<button id="page" onclick="location = 'cart'">a</button>
    <button id="hash" onclick="location.assign('#help')">b</button>
    <button id="routed" onclick="history.pushState(0, '', '/shop/deep/'); location.replace('../cart?from=deep')">c</button>`),
  '/shop/based': html(`<base href="/shop/deep/"><button onclick="location.href = '../cart'">a</button>`),
  '/shop/cart': html('cart'),
  '/hears': html(
    `<iframe src="data:text/html,<script>top.postMessage('paid', '*')</script>"></iframe>`,
    'onmessage = ({ data }) => { window.heard = data; };',
  ),
  '/nested': html('<iframe src="/echo"></iframe><a href="/slow?status=302&headers={%22location%22:%22/echo%22}">a</a>'),
  '/targets': html(
    `<a href="/echo" target="_TOP" onclick="sessionStorage.seen = this.target; event.stopPropagation()">a</a>
    <form method="post" action="/echo"><button name="b" value="1" formtarget="_parent">b</button></form>
    <iframe srcdoc="<form method=post action=/echo target=_top><button name=c value=2>c</button></form>"></iframe>`,
  ),
  '/guard': html('<input><a href="/shop/cart">leave</a>', fixture('as-in-a-tab/guard.app.js')),
  '/input': html(fixture('as-in-a-tab/input.html'), fixture('as-in-a-tab/input.app.js')),
  '/focus': html(
    '<input hidden autofocus><dialog><input autofocus></dialog><p id="part"></p><textarea id="first" autofocus></textarea><input autofocus>',
  ),
  '/tabs': html(
    '<a href="/shop/cart" target="_blank">tab</a><button>count</button>',
    fixture('as-in-a-tab/tabs.app.js'),
  ),
  '/patched': html('', fixture('as-in-a-tab/patched.app.js')),
  '/strict': fixture('as-in-a-tab/strict.html'),
};

/** True of a frame and of a window alike. */
const EITHER = SLOW_SPEC + fixture('as-in-a-tab/frame-or-window.js');
const EITHER_COUNT = 28;

const run = async (files, pages, args = [], variables = {}) => {
  const specs = Object.entries(files).map(([name, text]) => [`test/${name}.js`, text]);
  const app = await serve({ ...PAGES, ...pages });
  return mocha(project(Object.fromEntries(specs)), [`--autowait-browser=${browser}`, ...args], withEnv(app, variables));
};

test(`${browser}: an app in the frame takes itself for one in a tab`, async () => {
  const result = await run({ a: EITHER, b: SLOW_SPEC });
  if (browser === 'webkit') {
    // There the frame has a sandbox, which lets no frame inside it navigate it.
    assertFails(result, /from a frame: .*tried to navigate the top window.*"unframe"/);
    assert.equal(result.stats.passes, EITHER_COUNT, result.messages);
  } else assertPasses(result, EITHER_COUNT + 1);
  assert.doesNotMatch(result.output, /no known cause/);
});

test(`${browser}: an app that breaks out of the frame gets a window, and can pass through another site`, async () => {
  const buster = `<style id="hide">body { display: none }</style><script>if (self === top) hide.remove(); else top.location = self.location;</script>`;
  const provider = await serve({
    '/': {
      headers: { 'x-frame-options': 'DENY' },
      body: html('', `setTimeout(() => { location = location.search.slice(1) + '/?wait=100'; }, 1200);`),
    },
  });
  const own = fixture('as-in-a-tab/own-window.js');
  const pages = {
    '/': {
      headers: { 'cross-origin-opener-policy': 'same-origin' },
      body: SLOW_PAGE.replace('<body>', `${buster}<body>`),
    },
  };
  assertPasses(
    await run({ a: EITHER, b: own }, pages, ['--autowait-viewport=900x600'], {
      PROVIDER: provider.url.replace('127.0.0.1', 'localhost'),
    }),
    EITHER_COUNT + 2,
  );
});

test(`${browser}: a new tab does not stall the app of a Node spec`, async () => {
  const spec = fixture('as-in-a-tab/new-tab.js');
  assertPasses(await mocha(project({ 'test/a.js': spec }), [`--autowait-browser=${browser}`], await serve(PAGES)), 1);
});

test(`${browser}: a failure names "unframe" where that would help`, async () => {
  const pages = {
    '/shy': html('<p></p>', `if (window.self === window.top) document.querySelector('p').append('shown');`),
  };
  const { url } = await serve({ '/': 'elsewhere' });
  const spec = `import { sut, visit } from 'autowait/page';
      it('hides', async () => { await visit('/shy'); expect(S('p').text()).to.equal('shown'); });
      it('leaves', () => { sut().location.href = '${url}'; });`;
  const result = await run({ a: spec }, pages);
  assertFails(result, /hides: [^]*\/shy compares its window with "top"[^]*"unframe"/);
  assert.match(result.errors.leaves.message, /another origin.*"unframe"/);
});

test(`${browser}: an app that asks for cross-origin isolation has it`, async () => {
  const headers = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };
  const spec = SLOW_SPEC + fixture('as-in-a-tab/isolated.js');
  assertPasses(await run({ a: spec, b: spec }, { '/': { headers, body: SLOW_PAGE } }), 6);
});
