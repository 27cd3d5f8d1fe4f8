// Ways by which a page could reach the browser without passing the host: caches, and the user's proxy.
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { test } from 'node:test';
import { html, serve } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { listening } from '../support/exchanges.mjs';
import { assertPasses, fixture, mocha, project } from '../support/project.mjs';

const LATE = html('', `fetch('/slow?wait=400').then(() => (document.title = 'late'))`);

function cached(request, response) {
  const headers = {
    'cache-control': request.url.includes('stale') ? 'no-cache' : 'max-age=600',
    etag: '"1"',
    vary: 'origin',
  };
  if (request.headers['if-none-match']) response.writeHead(304, headers).end();
  else response.writeHead(200, { ...headers, 'content-type': 'text/html' }).end(LATE);
}

const CACHE_SPEC = fixture('routes/cached.js');

test(`in ${browser}, cached pages get the probe, and scripts get them untouched`, async () => {
  const rules = { prefetch: [{ urls: ['/page?rules'] }], prerender: [{ urls: ['/page?prerender'] }] };
  const { port } = await serve({
    '/': html(
      `<link rel="prefetch" href="/page?prefetch"><script type="speculationrules">${JSON.stringify(rules)}</script>`,
    ),
    '/page': cached,
    '/worker.js': `onfetch = (event) => { if (event.request.mode === 'navigate')
        event.respondWith(caches.match(event.request).then((found) => found ?? new Response('missed'))); };`,
  });
  const app = `--autowait-app=http://shop.localhost:${port}`;
  assertPasses(
    await mocha(project({ 'test/a.js': CACHE_SPEC }), [`--autowait-browser=${browser}`, app], { env: { PAGE: LATE } }),
    6,
  );
});

test(`in ${browser}, a proxy does not get the requests for a folder`, async () => {
  const proxy = await listening(createServer((_, response) => response.writeHead(502).end()));
  const cwd = project({
    'public/index.html': '<p>app</p>',
    'test/a.js': `it('opens', () => expect(S('p').text()).to.equal('app'));`,
  });
  const env = { http_proxy: proxy, no_proxy: '' };
  assertPasses(await mocha(cwd, [`--autowait-browser=${browser}`, '--autowait-app=public'], { env }), 1);
});

const ways = {
  environment: (proxy) => ({ env: { http_proxy: proxy, no_proxy: '127.0.0.1' } }),
  ...(browser !== 'webkit' && {
    capability: (proxy) => ({ capabilities: { proxy: { proxyType: 'manual', httpProxy: new URL(proxy).host } } }),
    script: (proxy) => ({ capabilities: { proxy: { proxyType: 'pac', proxyAutoconfigUrl: `${proxy}/script` } } }),
  }),
};
for (const [name, wayBy] of Object.entries(ways)) {
  test(`in ${browser}, a proxy from the ${name} gets other origins, and not the app`, async () => {
    const asked = [];
    const proxy = await listening(
      createServer(({ url }, response) => {
        asked.push(url);
        const script = `function FindProxyForURL() { return 'PROXY ${new URL(proxy).host}'; }`;
        response.writeHead(200, { 'access-control-allow-origin': '*' }).end(url === '/script' ? script : 'by proxy');
      }),
    );
    const { port } = await serve({
      '/': html(
        '<p></p>',
        `fetch('http://other.test/a').then((r) => r.text()).then((text) => (document.querySelector('p').textContent = text))`,
      ),
    });
    const { env, capabilities } = wayBy(proxy);
    const args = [`--host-resolver-rules=MAP shop.test 127.0.0.1:${port}, MAP *.test ~NOTFOUND`];
    const settings = {
      browser,
      app: 'http://shop.test',
      capabilities: { ...capabilities, 'goog:chromeOptions': { args } },
    };
    const cwd = project({
      'autowait.config.js': `module.exports = ${JSON.stringify(settings)};`,
      'test/a.js': `it('asks', () => expect(S('p').text()).to.equal('by proxy'));`,
    });
    assertPasses(await mocha(cwd, [], { env }), 1);
    assert.deepEqual(
      asked.filter((url) => url.includes('.test')),
      ['http://other.test/a'],
    );
  });
}
