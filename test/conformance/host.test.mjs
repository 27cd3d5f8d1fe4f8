// The host must be invisible. Twin servers play the same exchanges: one is the app, and the browser reaches the other directly.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { generate } from 'selfsigned';
import { browser } from '../support/browser.mjs';
import { exchanges, PACKERS, raw, serveBytes, serveHttp2, written } from '../support/exchanges.mjs';
import { assertPasses, fixture, mocha, project } from '../support/project.mjs';

async function compare(serve, answers, { spec, paths, count }) {
  const [app, twin] = [await serve(answers), await serve(answers)];
  const requests = Object.entries(answers).map(([path, { method = 'GET', upload, framing }]) => ({
    path,
    method,
    upload,
    framing,
  }));
  const cwd = project({
    'given.json': JSON.stringify({ urls: [app, twin], requests, paths }),
    'test/a.js': spec,
    'test/b.js': fixture('host/play.js'),
  });
  const run = await mocha(cwd, ['--timeout=60000', `--autowait-browser=${browser}`, `--autowait-app=${app}`]);
  assertPasses(run, count + 1);
  const [hosted, direct] = JSON.parse(readFileSync(join(cwd, 'seen.json'), 'utf8'));
  const differing = requests.filter(({ path }) => JSON.stringify(hosted[path]) !== JSON.stringify(direct[path]));
  assert.deepEqual(...[hosted, direct].map((seen) => differing.map(({ path }) => [path, seen[path]])));
  assert.ok(Object.values(direct).filter((seen) => seen !== 'failed').length > requests.length * 0.8);
}

const numbered = (list) => Object.fromEntries(list.map((exchange, index) => [`/${index}`, exchange]));
const bytes = (text, more) => Object.assign(Buffer.from(text, 'latin1'), more);
const LATE_PAGE = '<!doctype html><p>early</p><script>setTimeout(() => (document.title = "late"), 300)</script>';

test(`${browser} gets the same HTTP/1 answers through the host as without it`, async () => {
  const packed = Object.keys(PACKERS).map((packer) => [`/${packer}`, { packer, body: LATE_PAGE }]);
  const upload = { method: 'POST', upload: 8e6 };
  const answers = {
    '/': { body: '<!doctype html>' },
    // Browsers differ over a space before the colon. The host reads it as Chrome does.
    ...numbered(exchanges(80, { sloppy: browser === 'chrome' ? ['X-Spaced : 1'] : [] })),
    ...Object.fromEntries(packed),
    '/moved': { status: '302 Found', fields: [`Location: /${raw('zażółć')}`] },
    // WebKit alone takes the last of two lengths.
    ...(browser !== 'webkit' && {
      '/two-lengths': bytes('HTTP/1.1 200 OK\r\nContent-Length: 1\r\nContent-Length: 2\r\n\r\nab'),
    }),
    '/too-long': bytes('HTTP/1.1 200 OK\r\nConnection: close\r\nContent-Length: 1\r\n\r\nab'),
    '/short-page': bytes(
      `HTTP/1.1 200 OK\r\nContent-Type: text/html\r\nCache-Control: no-store\r\nContent-Length: 999\r\n\r\n${LATE_PAGE}`,
    ),
    '/two-types': { type: 'text/plain', fields: ['Content-Type: text/html'], body: LATE_PAGE },
    '/bad-chunk': bytes('HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\nzz\r\nab'),
    '/nothing': bytes(''),
    // Chrome alone is sure to read an answer whose connection is then reset.
    ...(browser === 'chrome' && {
      '/early': Object.assign(written({ status: '413 Too large', body: 'No' }), upload),
    }),
  };
  const paths = [...packed.map(([path]) => path), '/two-types'];
  await compare(serveBytes, answers, { spec: fixture('host/pages.js'), paths, count: paths.length });
});

const skip = browser === 'webkit' && 'libsoup 3.2 offers no HTTP/2 through a proxy, which the relay is';
test(`${browser} gets the same answers from an app that speaks only HTTP/2`, { skip }, async () => {
  const pair = await generate([{ name: 'commonName', value: 'localhost' }], { keyType: 'ec', algorithm: 'sha256' });
  const live = fixture('host/live.html');
  const answers = { '/': {}, '/live': { body: live }, ...numbered(exchanges(40, { sloppy: false })) };
  await compare((all) => serveHttp2(all, { key: pair.private, cert: pair.cert }), answers, {
    spec: fixture('host/streams.js'),
    count: 1,
  });
});
