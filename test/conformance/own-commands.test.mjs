// What a Node spec asks of the browser holds until its file ends, and no longer.
import { test } from 'node:test';
import { html, nodeSpec, serve, SLOW_PAGE } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertPasses, configured, mocha, project } from '../support/project.mjs';

const PAGES = {
  '/': SLOW_PAGE,
  '/sized': html('<p id="out"></p>', `onresize = () => setTimeout(() => (out.textContent = innerWidth), 50);`),
  '/late': html('<p id="out">late</p>'),
  '/asks': html(`<button id="go" onclick="out.textContent = confirm('Sure?')">Go</button><p id="out"></p>`),
  '/keys': html('<input id="field">'),
  '/guarded': html(
    '<input id="field"><a id="away" href="/late">Away</a>',
    `addEventListener('beforeunload', (event) => { event.preventDefault(); event.returnValue = 'Unsaved'; });`,
  ),
};

const flag = `--autowait-browser=${browser}`;

test(`${browser}: a Node spec's sizes, time-outs and held keys last until its file ends`, async () => {
  const files = {
    'test/a.js': nodeSpec(`
        it('gets back the size that it read', async () => {
          const { width, height } = await browser.getWindowSize();
          await browser.setWindowSize(700, 600);
          await browser.setWindowSize(width, height);
          assert.deepEqual(await size(), [1280, 720]);
        });
        it('has the page follow the window', async () => {
          await visit('/sized');
          for (const width of [700, 900, 650]) {
            await browser.setWindowRect(null, null, width, 600);
            assert.equal(await text('#out'), String(width));
          }
        });
        it('is waited for under short time-outs, which hold for its own commands', async () => {
          await visit('/');
          await browser.setTimeout({ script: 200, implicit: 7 });
          await browser.$('#go').click();
          assert.equal(await text('#out'), 'saved');
          await assert.rejects(browser.executeAsync((done) => setTimeout(done, 600)), /time/i);
          assert.equal((await browser.getTimeouts()).script, 200);
        });
        it('holds a key', () => browser.action('key').down('\\uE008').perform(true));`),
    'test/b.js': nodeSpec(`
        it('has the settings again', async () => {
          const { script, implicit } = await browser.getTimeouts();
          assert.deepEqual([await size(), script, implicit], [[1280, 720], 30000, 0]);
          await visit('/keys');
          await browser.$('#field').click();
          await browser.action('key').down('a').up('a').perform();
          assert.equal(await browser.$('#field').getValue(), 'a');
        });
        it('leaves the window small', () => browser.setWindowSize(600, 500));`),
    'test/c.js': `import { sut } from 'autowait/page';
        it('has the settings in a page spec', () => expect([sut().innerWidth, sut().innerHeight]).to.eql([1280, 720]));`,
  };
  assertPasses(await mocha(project(files), [flag, '--timeout=20000'], await serve(PAGES)), 7);
});

test(`${browser}: a leave prompt stalls no Node spec`, async () => {
  const guard = `beforeEach(async () => { await visit('/guarded'); await browser.$('#field').click(); await browser.keys('x'); });`;
  const files = {
    'test/a.js': nodeSpec(`describe('guarded', () => {
        ${guard}
        it('follows a link', async () => { await browser.$('#away').click(); assert.equal(await text('#out'), 'late'); });
        it('visits', async () => { await visit('/late'); assert.equal(await text('#out'), 'late'); });
        it('reloads', async () => { await browser.execute(() => { window.old = true; }); await browser.refresh(); assert.equal(await browser.execute(() => 'old' in window), false); });
        it('ends with a second guarded window', async () => { await browser.newWindow(await browser.getUrl()); await browser.$('#field').click(); await browser.keys('x'); });
      });`),
    'test/b.js': nodeSpec(`describe('next', () => {
        it('starts on the start page', async () => assert.equal(await text('#out'), 'idle'));
        describe('guarded', () => { ${guard} it('ends there', () => {}); });
      });`),
    'test/c.js': `it('is a page spec', () => expect(S('#out').text()).to.equal('idle'));`,
  };
  assertPasses(await mocha(project(files), [flag, '--timeout=20000'], await serve(PAGES)), 7);
});

test(`${browser}: the capabilities' size, time-outs, page load strategy and dialogs hold in each file`, async () => {
  // WebKit has no such flag under automation.
  const width = browser === 'webkit' ? 1280 : 900;
  const capabilities = {
    ...(browser === 'chrome' && { 'goog:chromeOptions': { args: ['--window-size=900,700'] } }),
    ...(browser === 'firefox' && { 'moz:firefoxOptions': { args: ['--width=900', '--height=700'] } }),
    timeouts: { script: 250, pageLoad: 45_000 },
    pageLoadStrategy: 'none',
    unhandledPromptBehavior: 'dismiss',
  };
  const spec = nodeSpec(`
      it('starts as they say', async () => {
        assert.equal(await text('#out'), 'idle');
        assert.equal((await size())[0], ${width});
        assert.deepEqual(await browser.getTimeouts(), { implicit: 0, pageLoad: 45000, script: 250 });
      });
      it('waits for a page', async () => {
        await visit('/late?wait=400');
        assert.equal(await browser.execute(() => document.body.innerText.trim()), 'late');
      });
      it('answers its own dialog', async () => {
        await visit('/asks');
        await browser.$('#go').click();
        await browser.acceptAlert();
        assert.equal(await text('#out'), 'true');
        await browser.setWindowSize(700, 600);
      });`);
  const files = { ...configured({ capabilities }), 'test/a.js': spec, 'test/b.js': spec };
  assertPasses(await mocha(project(files), [flag, '--timeout=20000'], await serve(PAGES)), 6);
});
