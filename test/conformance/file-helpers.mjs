// What lasts until a file ends: viewport, network, downloads, beforeLoad and session, in page specs and Node specs.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { html, serve } from '../support/app.mjs';
import { assertPasses, mocha, project } from '../support/project.mjs';

const APP = html(
  `<p id="out"></p><button id="go">Go</button><a id="link" href="/moved" download="given.txt">Link</a>
  <a id="tab" href="/report" target="_blank">Tab</a><form method="post" action="/report"><button id="post">Post</button></form>
  <a id="off" href="/report" download onclick="return false">Off</a><button id="login">Log in</button>`,
  `const show = (...texts) => setTimeout(() => { out.textContent = texts.join(' '); }, 100);
  const get = (...args) => fetch(...args).then(async (answer) => show(answer.status, answer.headers.get('x-a'), await answer.text()), ({ name }) => show(name));
  function xhr(method, url, body, set) {
    const request = new XMLHttpRequest(), seen = [];
    request.open(method, url);
    Object.assign(request, set);
    for (const type of ['readystatechange', 'load', 'error', 'timeout', 'abort']) request.addEventListener(type, () => seen.push(type[0] === 'r' ? request.readyState : type));
    request.onloadend = () => show([...new Set(seen)], request.status, request.getResponseHeader('x-a'), JSON.stringify(request.response));
    request.send(body);
    return request;
  }
  function save(content, name) {
    const href = typeof content === 'string' ? content : URL.createObjectURL(content);
    Object.assign(document.createElement('a'), { href, download: name }).click();
    URL.revokeObjectURL(href);
  }
  const database = (use) => new Promise((resolve) => Object.assign(indexedDB.open('app', 3), {
    onupgradeneeded() { this.result.createObjectStore('keys').createIndex('by', 'at'); },
    onsuccess() { use(this.result.transaction('keys', 'readwrite').objectStore('keys')).onsuccess = ({ target }) => resolve(target.result); },
  }));
  login.onclick = async () => {
    localStorage.token = sessionStorage.token = await (await fetch('/login')).text();
    document.cookie = 'own=' + localStorage.token;
    await database((store) => store.put({ at: new Date(5), bytes: new Uint8Array([localStorage.token.at(-1)]) }, 'a'));
  };
  var state = async () => [(await (await fetch('/api/headers')).text()).split('; ').sort().join(), localStorage.token, sessionStorage.token,
    JSON.stringify(await database((store) => store.index('by').get(new Date(5))))].join(' ');
  onresize = () => show(innerWidth, innerHeight, matchMedia('(max-width: 700px)').matches);
  go.onclick = () => eval(go.value);
  if (location.search) get('/api/start');`,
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

/** The same specs run as both kinds. */
const HEADS = {
  page: `import { downloads, network, session, sut, user, viewport, visit } from 'autowait/page';
    const click = user.click, read = async (code) => sut().eval(code);`,
  node: `import { expect } from 'chai'; import { browser, downloads, network, session, viewport, visit, wait } from 'autowait';
    const click = (selector) => browser.$(selector).click(), read = (code) => browser.execute((text) => (0, eval)(text), code);`,
};
const SHARED = `const run = async (code) => { await read('go.value = ' + JSON.stringify(code)); await click('#go'); return read('out.textContent'); };
  const stateOf = (count) => \`api=\${count},id=hush\${count},own=hush\${count} hush\${count} hush\${count} {"at":"1970-01-01T00:00:00.005Z","bytes":{"0":\${count}}}\`;
  const logIn = (name) => session(name, async () => { await visit('/?' + name); await click('#login'); });`;

const FIRST = `it('stubs, through a page load', async () => {
    await visit('/?first');
    await network.stub('/api/*', { status: 500 });
    await network.stub(/start$/, { status: 201, headers: { 'X-A': 'a' }, body: [1], delay: 200 });
    await visit('/');
    await visit('/?first');
    expect(await read('out.textContent')).to.equal('201 a [1]');
    expect(await run('get("https://elsewhere.invalid/api/a")')).to.equal('500  ');
  });
  it('stubs XHR as a server would answer', async () => {
    const real = '/slow?status=202&body=[2]&headers={"x-a":"b"}';
    const ways = [\`xhr('POST', '\${real}', 'sent', { responseType: 'json' })\`, \`xhr('GET', '/hang-up')\`,
      \`xhr('GET', '/never', null, { timeout: 50 })\`, \`xhr('GET', '/never').abort()\`, \`get('/hang-up')\`, \`get('/never', { signal: AbortSignal.abort() })\`];
    const all = async () => { const shown = []; for (const way of ways) shown.push(await run(way)); return shown; };
    const fromServer = await all();
    await network.stub('POST /slow', { status: 202, body: [2], headers: { 'x-a': 'b' } });
    await network.stub('/hang-up', { fail: true });
    await network.stub('/never', { delay: 5000 });
    expect(await all()).to.eql(fromServer);
    expect(fromServer[0]).to.equal('2,3,4,load 202 b [2]');
  });
  it('sees what was sent', async () => {
    await run(\`xhr('PUT', '/slow', new URLSearchParams({ a: 1 })); get(new Request('/slow?status=404', { method: 'PUT', body: 'b' })); get('/hang-up', { method: 'put', body: new Blob(['c']) })\`);
    expect(network.seen.slice(-3).map(({ method, status, body }) => [method, status, body].join())).to.eql(['PUT,200,a=1', 'PUT,404,b', 'PUT,0,c']);
    expect(network.seen[0].url).to.match(/^http.*\\/api\\/start$/);
  });
  it('has each download', async () => {
    await run('save(new Blob([new Uint8Array([0, 255])]), "made.bin")');
    await run('save("data:,inline", "data.txt")');
    for (const selector of ['#off', '#link', '#post', '#tab']) await click(selector);
    await wait.until(() => downloads.seen.length >= 5);
    const [made, ...others] = downloads.seen;
    expect([made.name, ...await made.bytes()]).to.eql(['made.bin', 0, 255]);
    const texts = [];
    for (const file of others) texts.push(file.name + ' ' + await file.text());
    expect(texts).to.eql(['data.txt inline', 'given.txt <p>as it is</p>', 'ré.csv tea,2', 'ré.csv tea,2']);
  });
  it('has another size', async () => {
    await viewport(SMALL, 500);
    expect(await read('out.textContent')).to.equal(SMALL + ' 500 true');
  });`;

const SECOND = `it('starts with none of that', async () => {
    expect([network.seen, downloads.seen, await read('innerWidth + "x" + innerHeight')]).to.eql([[], [], '1280x720']);
    await visit('/?second');
    expect(await read('out.textContent')).to.match(/^404/);
  });
  it('logs in once for each name', async () => {
    await logIn('ada');
    expect(await read('state()')).to.equal(stateOf(1));
    await logIn('bob');
    expect(await read('state()')).to.equal(stateOf(2));
    await logIn('ada');
    expect([await read('state()'), await read('location.search')]).to.eql([stateOf(1), '?ada']);
  });`;

const BEFORE_LOAD = `import { beforeLoad, sut, visit } from 'autowait/page';
  const paths = [];
  before(() => { beforeLoad((app) => { paths.push(app.location.search); app.fetch = () => { app.early = true; return new Promise(() => {}); }; }); visit('/?a'); });
  it('comes ahead of the first script', () => expect([paths, sut().early]).to.eql([['?a'], true]));`;

const AGAIN = `import { downloads, sut, user } from 'autowait/page';
  const texts = (count) => Promise.all(downloads.seen.slice(-count).map((file) => file.text()));
  it('hears of answers that the browser could have kept', async () => {
    await (await sut().fetch('/kept')).text();
    for (const href of ['/kept', '/kept', '/gone', '/gone', '/nothing', '/nothing']) {
      S('#tab').attr({ href, target: null });
      await user.click('#tab');
    }
    expect(await texts(9)).to.eql(['kept', 'kept', 'kept', 'kept']);
  });
  it('takes a download for no navigation, though the page is busy as it starts', async () => {
    sut().navigation?.addEventListener('navigate', () => { for (const end = Date.now() + 150; Date.now() < end;); });
    await user.click('#link');
    expect(await texts(1)).to.eql(['<p>as it is</p>']);
  });
  it('stays on the page after a link to another program', async () => {
    S('#tab').attr('href', 'mailto:a@example.invalid');
    await user.click('#tab');
    expect(S('#go')).to.have.length(1);
  });`;

export async function checkFileHelpers(browser, flags = []) {
  const small = (kind) => (kind === 'page' || browser === 'chrome' ? 320 : 640);
  const spec = (kind, body) =>
    `${HEADS[kind]} ${SHARED} const SMALL = ${small(kind)}; describe('${kind}', () => { ${body} });`;
  const folder = project({
    'test/a.mjs': spec('page', FIRST),
    'test/b.mjs': BEFORE_LOAD,
    'test/b2.mjs': AGAIN,
    'test/c.mjs': spec('page', SECOND),
    'test/d.mjs': spec('node', FIRST),
    'test/e.mjs': spec('node', SECOND),
  });
  const args = [`--autowait-browser=${browser}`, '--timeout=20000', '--autowait-timeline=true', ...flags];
  const run = await mocha(folder, args, await serve(pages()));
  assertPasses(run, 18);
  for (const name of readdirSync(join(folder, 'autowait-results')))
    assert.doesNotMatch(readFileSync(join(folder, 'autowait-results', name), 'utf8') + run.output, /hush\d/);
}
