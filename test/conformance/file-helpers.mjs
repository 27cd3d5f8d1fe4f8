// What lasts until a file ends: viewport, network, downloads, beforeLoad and session, in page specs and Node specs.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { html, serve } from '../support/app.mjs';
import { assertPasses, fixture, mocha, project, withEnv } from '../support/project.mjs';

const APP = html(
  `<p id="out"></p><button id="go">Go</button><a id="link" href="/moved" download="given.txt">Link</a>
  <a id="tab" href="/report?wait=1500" target="_blank">Tab</a><form method="post" action="/report"><button id="post">Post</button></form>
  <a id="off" href="/report" download onclick="return false">Off</a><button id="login">Log in</button>`,
  fixture('file-helpers/page.app.js'),
);

function pages() {
  let logins = 0;
  return {
    '/': { body: APP, headers: { 'cache-control': 'max-age=600' } },
    '/moved': { status: 302, headers: { location: '/file.txt' }, body: '' },
    '/file.txt': '<p>as it is</p>',
    '/report': {
      body: gzipSync('tea,2'),
      headers: {
        'content-type': 'text/csv',
        'content-encoding': 'gzip',
        'content-disposition': "attachment; filename*=UTF-8''r%C3%A9.csv",
      },
    },
    '/kept': { body: 'kept', headers: { 'content-disposition': 'attachment', 'cache-control': 'max-age=600' } },
    '/gone': { status: 301, headers: { location: '/kept?moved', 'cache-control': 'max-age=600' }, body: '' },
    '/nothing': { status: 204, headers: { 'cache-control': 'max-age=600' }, body: '' },
    '/login': (_, response) =>
      response
        .setHeader('set-cookie', [`id=hush${++logins}; HttpOnly`, `api=${logins}; Path=/api; HttpOnly`])
        .end(`hush${logins}`),
    '/api/headers': ({ headers }, response) => response.end(headers.cookie ?? ''),
  };
}

export async function checkFileHelpers(browser, flags = []) {
  // The same specs run as both kinds, each in a folder with its own kind.mjs.
  const specs = ['page/first', 'page/before-load', 'page/downloads', 'page/second', 'node/first', 'node/second'].map(
    (name) => `${name}.mjs`,
  );
  const copy = (path) => [path, fixture(`file-helpers/${path.split('/')[1]}`)];
  const folder = project({
    ...Object.fromEntries([...specs, 'page/shared.mjs', 'node/shared.mjs'].map(copy)),
    'page/kind.mjs': fixture('file-helpers/in-page.mjs'),
    'node/kind.mjs': fixture('file-helpers/in-node.mjs'),
  });
  const args = [...specs, `--autowait-browser=${browser}`, '--timeout=20000', '--autowait-timeline=true', ...flags];
  const run = await mocha(folder, args, withEnv(await serve(pages()), { NARROWEST: browser === 'chrome' ? 320 : 640 }));
  assertPasses(run, 22);
  const results = readdirSync(join(folder, 'autowait-results'));
  assert.ok(results.includes('timeline.html'));
  for (const name of results)
    assert.doesNotMatch(readFileSync(join(folder, 'autowait-results', name), 'utf8') + run.output, /hush\d/);
}
