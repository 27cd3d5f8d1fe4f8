import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { generate } from 'selfsigned';
import { html, serve, SLOW_PAGE, SLOW_SPEC } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertFails, assertPasses, fixture, mocha, project } from '../support/project.mjs';

const FORM = html(
  `<input id="name" value="A"><input id="day" type="date"><select id="size"><option value="s">Small<option value="m">Medium<option value="l">Large</select>
  <p id="tip" onmouseover="setTimeout(() => tip.textContent = 'hovered', 100)">tip</p><div style="height: 3000px"></div>
  <button id="far" onclick="far.textContent = event.isTrusted">far</button>`,
  `window.seen = [];
  for (const type of ['input', 'change']) addEventListener(type, (event) => seen.push([type, event.target.value, event.isTrusted].join()));
  addEventListener('keydown', (event) => { window.lastKey = (event.ctrlKey ? 'ctrl+' : '') + event.key; });`,
);

const run = async (files, pages = {}, args = [], tls = undefined) => {
  const { env } = await serve({ '/': SLOW_PAGE, '/form': FORM, ...pages }, tls);
  return mocha(project(files), [`--autowait-browser=${browser}`, ...args], { env });
};

test(`${browser}: the helpers of page specs`, async () => {
  const result = await run(
    {
      'test/a.js': fixture('helpers/page.js'),
    },
    {},
    ['--autowait-viewport=900x600', '--autowait-user-agent=Agent/1'],
  );
  assertPasses(result, 15);
  const png = readFileSync(join(result.cwd, 'shots/form.png'));
  assert.deepEqual([png.readUInt32BE(16), png.readUInt32BE(20)], [900, 600]);
});

test(`${browser}: each file starts on a fresh start page with nothing stored`, async () => {
  const spec = fixture('helpers/storage.js');
  const node = `import assert from 'node:assert'; import { browser } from 'autowait';
      it('does so from Node', async () => assert.deepEqual(await browser.execute(() => [document.cookie, localStorage.length, localStorage.a = 1]), ['', 0, 1]));`;
  assertPasses(await run({ 'test/a.js': spec, 'test/b.js': spec, 'test/c.mjs': node, 'test/d.js': spec }), 4);
});

test(`${browser}: Node specs follow new windows, frames, dialogs and a trip through another origin`, async () => {
  const login = await serve({
    '/': html(
      '<button id="login">Log in</button>',
      `login.onclick = async () => { await fetch('/slow?wait=200'); location.href = location.search.slice(1) + '/welcome'; };`,
    ),
  });
  const result = await run(
    {
      'test/a.mjs': fixture('helpers/node.mjs'),
    },
    {
      '/popped': SLOW_PAGE,
      '/welcome': html(
        '<p>…</p>',
        `fetch('/slow?wait=200').then(() => { document.querySelector('p').textContent = 'welcome'; });`,
      ),
      '/links': html(
        `<a id="away">away</a> <a id="pop" href="/popped?wait=200" target="_blank">pop</a> <a id="export" href="/slow?status=204" onclick="setTimeout(() => this.text = 'exported', 200)">export</a>
          <button id="ask">ask</button> <button id="stall">stall</button><iframe src="/"></iframe>`,
        `away.href = '${login.url}/?' + origin; ${fixture('helpers/links.app.js')}`,
      ),
    },
  );
  assertPasses(result, 8);
  assert.doesNotMatch(result.output, /no known cause/);
});

test(`${browser}: an app on HTTPS keeps its origin`, async () => {
  const { private: key, cert } = await generate([{ name: 'commonName', value: 'test' }], {
    keyType: 'ec',
    algorithm: 'sha256',
  });
  const spec = `${SLOW_SPEC} it('is secure', () => expect(S('body')[0].baseURI).to.match(/^https:/));`;
  assertPasses(await run({ 'test/a.js': spec }, {}, [], { key, cert }), 2);
});

test(`${browser}: pages that a service worker makes are watched too`, async () => {
  const spec = `import { sut, visit } from 'autowait/page';
      before(() => wait.until(() => sut().navigator.serviceWorker.controller));
      before(() => visit('/only/in/the/worker'));${SLOW_SPEC}`;
  const pages = {
    '/': html('', `navigator.serviceWorker.register('/worker.js');`),
    '/shell': SLOW_PAGE,
    '/worker.js': `oninstall = (event) => event.waitUntil(caches.open('c').then((cache) => cache.add('/shell')));
        onactivate = () => clients.claim();
        onfetch = (event) => event.respondWith(event.request.mode === 'navigate' ? caches.match('/shell') : fetch(event.request));`,
  };
  assertPasses(await run({ 'test/a.js': spec, 'test/b.js': spec }, pages), 2);
});

test(`${browser}: a failure has its diff, its line in the source, and what was not waited for`, async () => {
  const spec = `import { sut } from 'autowait/page';\nit('differs', () => {\n  sut().later();\n  expect({ a: 1 } as object).to.eql({ a: 2 });\n});`;
  const result = await run(
    { 'test/a.ts': spec },
    { '/': '<script src="/app.js"></script>', '/app.js': 'function later() {\n setTimeout(() => {}, 2500); }' },
    ['test/a.ts', '-R', 'spec'],
  );
  assertFails(
    result,
    /- +"a": 1\n +\+ +"a": 2/,
    /test\/a\.ts:4:/,
    /timer 2500 ms: a long timer\n +started at later \(.*\/app\.js:2:/,
    /Screenshot: .*differs.*png/,
  );
});
