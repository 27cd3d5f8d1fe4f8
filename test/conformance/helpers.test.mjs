import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { generate } from 'selfsigned';
import { html, serve, SLOW_PAGE, SLOW_SPEC } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertFails, assertPasses, mocha, project } from '../support/project.mjs';

const FORM = html(
  `<input id="name" value="A"><input id="day" type="date"><select id="size"><option value="s">Small<option value="m">Medium<option value="l">Large</select>
  <p id="tip" onmouseover="setTimeout(() => tip.textContent = 'hovered', 100)">tip</p><div style="height: 3000px"></div>
  <button id="far" onclick="far.textContent = event.isTrusted">far</button>`,
  `window.seen = [];
  for (const type of ['input', 'change']) addEventListener(type, (event) => seen.push([type, event.target.value, event.isTrusted].join()));
  addEventListener('keydown', (event) => { window.lastKey = (event.ctrlKey ? 'ctrl+' : '') + event.key; });`,
);

const STORE = `it('finds nothing stored, and stores', async () => {
  const app = sut();
  const { cookie } = await (await app.fetch('/headers')).json();
  const found = [cookie, app.localStorage.length, app.sessionStorage.length, (await app.indexedDB.databases()).length, (await app.caches.keys()).length, app.location.pathname];
  expect(found).to.eql([undefined, 0, 0, 0, 0, '/']);
  app.localStorage.a = app.sessionStorage.a = app.document.cookie = 'a=1';
  await app.fetch('/slow?headers={"set-cookie":"b=1;HttpOnly"}');
  await app.caches.open('a');
  app.indexedDB.open('a');
  visit('/form');
});`;

const run = async (files, pages = {}, args = [], tls = undefined) => {
  const { env } = await serve({ '/': SLOW_PAGE, '/form': FORM, ...pages }, tls);
  return mocha(project(files), [`--autowait-browser=${browser}`, ...args], { env });
};

test(`${browser}: the helpers of page specs`, async () => {
  const result = await run(
    {
      'test/a.js': `import { dialogs, findElement, getText, hold, screenshot, settled, sut, user, visit, withoutWaiting } from 'autowait/page';
        describe('waiting', () => {
          beforeEach(() => visit('/'));
          it('settled', async () => { S('#go').click(); await settled(); expect(S('#out').text()).to.equal('saved'); });
          it('getText', async () => { (await findElement('#go')).click(); expect(await getText('#out')).to.equal('saved'); });
          it('findElement outlasts a long timer', async function () {
            this.timeout(300);
            sut().setTimeout(() => S('body').append('<b id="late">'), 1700);
            expect(await findElement('#late')).to.have.length(1);
          });
          it('wait.until with done', (done) => { S('#go').click(); wait.until(() => S('#out').text() === 'saved', done); });
        });
        describe('hold', () => {
          let isOver = false;
          before(() => { const end = hold('unseen'); setTimeout(() => { isOver = true; end(); }, 1700); });
          it('is waited for', () => expect(isOver).to.equal(true));
        });
        describe('withoutWaiting', () => {
          let release;
          before(withoutWaiting(() => { release = hold('mid-flight'); return user.click('#go'); }));
          it('shows the next step the work under way', () => release());
          it('and the one after, its end', () => expect(S('#out').text()).to.equal('saved'));
        });
        describe('user', () => {
          beforeEach(() => visit('/form'));
          it('types', async () => {
            await user.type('#name', 'då');
            await user.press('Backspace');
            expect(sut().seen).to.eql(['input,Ad,true', 'input,Adå,true', 'input,Ad,true']);
            await user.press('#name', 'Control+a');
            expect(sut().lastKey).to.equal('ctrl+a');
          });
          it('selects', async () => { await user.select('#size', 'Large'); expect(sut().seen).to.eql(['input,l,true', 'change,l,true']); });
          it('picks a date', async () => { await user.type('#day', '2030-01-31'); expect(S.map(S('#day'), (day) => day.value)).to.eql(['2030-01-31']); });
          it('hovers', async () => { await user.hover('#tip'); expect(S('#tip').text()).to.equal('hovered'); });
          describe('with no await', () => {
            beforeEach(() => { user.type('#name', 'b'); user.click(S('#far')); });
            it('acts in order', () => expect([S('#name').val(), S('#far').text()]).to.eql(['Ab', 'true']));
          });
        });
        describe('the page', () => {
          it('answers dialogs', () => {
            const app = sut();
            dialogs.answer(false);
            dialogs.answer('Ada');
            expect([app.alert('a'), app.confirm('b'), app.prompt('c'), app.confirm('d'), app.prompt('e', 'f')]).to.eql([undefined, false, 'Ada', true, 'f']);
            expect(dialogs.seen[1]).to.eql({ type: 'confirm', message: 'b' });
          });
          it('has the size and agent asked for', () => expect([sut().innerWidth, sut().innerHeight, navigator.userAgent]).to.eql([900, 600, 'Agent/1']));
          it('is photographed', () => screenshot('shots/form'));
        });`,
    },
    {},
    ['--autowait-viewport=900x600', '--autowait-user-agent=Agent/1'],
  );
  assertPasses(result, 15);
  const png = readFileSync(join(result.cwd, 'shots/form.png'));
  assert.deepEqual([png.readUInt32BE(16), png.readUInt32BE(20)], [900, 600]);
});

test(`${browser}: each file starts on a fresh start page with nothing stored`, async () => {
  const spec = `import { sut, visit } from 'autowait/page';${STORE}`;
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
      'test/a.mjs': `import assert from 'node:assert/strict';
        import { browser, visit, wait, withoutWaiting } from 'autowait';
        describe('browser', function () {
          this.timeout(20000);
          beforeEach(() => visit('/links'));
          it('logs in elsewhere', async () => {
            await browser.$('#away').click();
            await browser.$('#login').click();
            assert.equal(await browser.$('p').getText(), 'welcome');
          });
          it('acts in a frame', async () => {
            await browser.switchFrame(browser.$('iframe'));
            await browser.$('#go').click();
            assert.equal(await browser.$('#out').getText(), 'saved');
            await browser.switchFrame(null);
          });
          it('answers a dialog', async () => {
            await browser.$('#ask').click();
            await browser.acceptAlert();
            assert.equal(await browser.$('#ask').getText(), 'true');
          });
          it('stays on the page after a 204', async () => {
            await browser.url('/slow?status=204');
            await browser.$('#export').click();
            assert.equal(await browser.$('#export').getText(), 'exported');
          });
          it('types and selects', async () => {
            await visit('/form');
            await browser.$('#name').setValue('Ada');
            await browser.$('#size').selectByVisibleText('Medium');
            assert.deepEqual([await browser.$('#name').getValue(), await browser.$('#size').getValue(), await browser.$$('option').length], ['Ada', 'm', 3]);
          });
          it('settles after a script', async () => {
            await visit('/');
            await browser.execute(() => go.click());
            assert.equal(await browser.$('#out').getText(), 'saved');
          });
          describe('withoutWaiting', () => {
            beforeEach(withoutWaiting(() => browser.$('#stall').click()));
            it('leaves the work under way, however it is read', async () => {
              assert.equal(await browser.$('#stall').isDisplayed(), true);
              assert.equal(await browser.$('#stall').getText(), 'busy');
              await browser.execute(() => stopper.abort());
              await wait.until(async () => (await browser.$('#stall').getText()) === 'stopped');
            });
          });
          it('works in a new window', async () => {
            await browser.$('#pop').click();
            await browser.switchWindow('/popped');
            await browser.$('#go').click();
            assert.equal(await browser.$('#out').getText(), 'saved');
          });
        });`,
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
        `away.href = '${login.url}/?' + origin;
          ask.onclick = () => { const answer = confirm('Sure?'); setTimeout(() => { ask.textContent = answer; }, 200); };
          var stopper = new AbortController();
          stall.onclick = () => { stall.textContent = 'busy'; fetch('/never', stopper).catch(() => { stall.textContent = 'stopped'; }); };`,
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
