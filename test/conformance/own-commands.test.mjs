// What a Node spec asks of the browser holds until its file ends, and no longer.
import { test } from 'node:test';
import { html, serve, SLOW_PAGE } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertPasses, configured, fixture, mocha, project, withEnv } from '../support/project.mjs';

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
    'test/a.js': fixture('own-commands/changes.js'),
    'test/b.js': fixture('own-commands/after-changes.js'),
    'test/c.js': `import { sut } from 'autowait/page';
        it('has the settings in a page spec', () => expect([sut().innerWidth, sut().innerHeight]).to.eql([1280, 720]));`,
  };
  assertPasses(await mocha(project(files), [flag, '--timeout=20000'], await serve(PAGES)), 7);
});

test(`${browser}: a leave prompt stalls no Node spec`, async () => {
  const files = {
    'test/a.js': fixture('own-commands/leave-prompt.js'),
    'test/b.js': fixture('own-commands/after-leave-prompt.js'),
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
  const spec = fixture('own-commands/capabilities.js');
  const files = { ...configured({ capabilities }), 'test/a.js': spec, 'test/b.js': spec };
  assertPasses(
    await mocha(project(files), [flag, '--timeout=20000'], withEnv(await serve(PAGES), { WIDTH: width })),
    6,
  );
});
