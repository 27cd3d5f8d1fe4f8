import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, serve } from '../support/app.mjs';
import { assertPasses, mocha, project } from '../support/project.mjs';
import { runnerPage } from './runner-pages.mjs';

/** Low limits, so that long work need not be long. */
export const LIMITS = [
  'timer-limit=200',
  'interval-limit=100',
  'loop-limit=200',
  'reply-limit=200',
  'animation-limit=200',
  'timeout=3000',
].map((flag) => `--autowait-${flag}`);

const script = (code) => `/slow?type=text/javascript&body=${encodeURIComponent(code)}`;
const frame = (code) => `data:text/html;base64,${btoa(`<script>${code}</script>`)}`;
const SILENCE = `URL.createObjectURL(new Blob([Uint8Array.from(atob('UklGRuQSAABXQVZFZm10IBAAAAABAAEAQB8AAEAfAAABAAgAZGF0YcASAAA='), (letter) => letter.charCodeAt()), new Uint8Array(4800)], { type: 'audio/wav' }))`;

/** Each ends in done(), later than the limits allow. */
export const LATE = {
  timer: { click: `setTimeout(async () => { await fetch('/slow'); done(); }, 700);` },
  job: { click: `for (let turn = 0; turn < 6; turn++) { await fetch('/slow'); await pause(120); } done();` },
  'back-off': {
    click: `for (const delay of [150, 300, 600]) { await fetch('/slow?status=503'); await pause(delay); } done();`,
  },
  interval: {
    click: `let left = 3; const id = setInterval(() => { if (--left === 0) { clearInterval(id); done(); } }, 300);`,
  },
  animation: { click: `out.animate({ marginLeft: '9px' }, 800).onfinish = done;` },
  worker: {
    load: `const worker = new Worker('${script('onmessage = () => setTimeout(() => postMessage(1), 900)')}'); worker.onmessage = done;`,
    click: `worker.postMessage(1);`,
  },
  stream: {
    click: `let words = 0; const source = new EventSource('/chunks?type=text/event-stream'); source.onmessage = () => { if (++words === 9) { source.close(); done(); } };`,
  },
};

const UNSEEN = {
  'frame of another origin': {
    load: `const inner = document.body.appendChild(document.createElement('iframe')); inner.src = '${frame(`onmessage = () => setTimeout(() => parent.postMessage(1, '*'), 600)`)}'; onmessage = done;`,
    click: `inner.contentWindow.postMessage(1, '*');`,
  },
  'poller of the page': {
    load: `let readyAt = Infinity; setInterval(async () => { await fetch('/slow'); if (Date.now() > readyAt) done(); }, 300);`,
    click: `readyAt = Date.now() + 600;`,
  },
  'late page': { click: `setTimeout(() => { location.href = '/done'; }, 700);` },
};

const CLOCK = `setInterval(() => { go.title = Date.now(); }, 150);`;
const POLLER = `setInterval(async () => { await fetch('/slow'); document.title = Date.now(); }, 350);`;
/** Each gets to where its test would pass, in a way that must not count. */
const FALSE = {
  'message that is removed': {
    load: CLOCK + POLLER,
    click: `out.innerHTML = 'done<b>error</b>'; setTimeout(() => out.lastChild.remove(), 800);`,
  },
  'message that fades': {
    load: POLLER,
    click: `out.innerHTML = 'done<b style="transition: opacity 100ms">error</b>'; const b = out.lastChild; b.ontransitionend = () => b.remove(); setTimeout(() => { b.className = 'leaving'; b.style.opacity = 0; }, 800);`,
  },
  'message with a progress bar': {
    click: `out.innerHTML = 'done<b>error</b>'; out.lastChild.animate({ width: 0 }, 800).onfinish = () => out.lastChild.remove();`,
  },
  carousel: {
    load: `${POLLER} let slide = 0; setInterval(() => { out.textContent = ++slide === 6 ? 'done' : slide; }, 400);`,
  },
  'carousel of timers': {
    load: `${POLLER} (function next(slide) { out.textContent = slide === 4 ? 'done' : slide; setTimeout(next, 550, slide + 1); })(0);`,
  },
};

const page = ({ load = '', click = '' }) =>
  html(
    '<button id="go">Go</button><p id="out">idle</p><input>',
    `var state = { count: 0 };
    function done() { out.textContent = 'done'; }
    function pause(delay) { return new Promise((resume) => setTimeout(resume, delay)); }
    ${load}\ngo.onclick = async () => { ${click} };`,
  );
const pagesOf = (cases) => Object.entries(cases).map(([name, given]) => [`/${encodeURI(name)}`, page(given)]);
export const PAGES = Object.fromEntries([
  ['/', page({})],
  ['/done', html('<p id="out">done</p>')],
  ...pagesOf({
    ...LATE,
    ...UNSEEN,
    ...FALSE,
    media: {
      click: `const audio = document.body.appendChild(new Audio(${SILENCE})); audio.muted = true; audio.onended = done; audio.play();`,
    },
  }),
  ['/button', page({ click: `await pause(700); out.innerHTML = '<a onclick="done()">open</a>';` })],
]);

export const SPECS = {
  page: (names) => `import { user, visit } from 'autowait/page';
    for (const name of ${JSON.stringify(names)}) describe(name, () => {
      before(() => visit('/' + name));
      before(() => user.click('#go'));
      it('is done', function () { this.timeout(300); expect(S('#out').text()).to.equal('done'); });
    });`,
  node: (names) => `const { browser, visit } = require('autowait');
    for (const name of ${JSON.stringify(names)}) describe(name, () => {
      before(() => visit('/' + name));
      before(() => browser.$('#go').click());
      it('is done', async () => require('node:assert/strict').equal(await browser.execute(() => out.textContent), 'done'));
    });`,
};

/** Each deed is done once, though the test fails while a timer is about to put it right. */
const DEEDS = {
  page: {
    event: `S('#out').trigger('ping')`,
    change: `S('#go').text(Math.random())`,
    field: `S('input')[0].value += 'a'`,
    storage: `S('#go'); localStorage.key = Math.random()`,
    cookie: `S('#go')[0].ownerDocument.cookie = 'a=' + Math.random()`,
    variable: `sut().state.count++`,
    request: `sut().fetch('/slow')`,
    helper: `await user.hover('#go')`,
  },
  node: {
    command: `await browser.$('input').addValue('a')`,
    script: `await browser.execute(() => { go.textContent = Math.random(); })`,
    cookie: `await browser.execute(() => { document.cookie = 'a=' + Math.random(); })`,
    variable: `await browser.execute(() => { state.count++; })`,
  },
};

export function testSecondLook(browser) {
  const run = async (files, args = []) =>
    mocha(
      project(files),
      [`--autowait-browser=${browser}`, '--autowait-failure-screenshots=false', ...LIMITS, ...args],
      await serve(PAGES),
    );

  for (const [kind, spec] of Object.entries(SPECS)) {
    test(`${browser}: a ${kind} spec gets a second look for long work, and no pass for what only comes round`, async () => {
      const late = [...Object.keys({ ...LATE, ...UNSEEN }), ...(browser === 'chrome' ? ['media'] : [])];
      const result = await run({ 'test/a.js': spec([...late, ...Object.keys(FALSE)]) });
      assert.deepEqual(
        result.passed,
        late.map((name) => `${name} is done`),
        result.messages,
      );
      assert.equal(result.stats.failures, Object.keys(FALSE).length);
      assert.match(
        result.output,
        /steps passed at a second look:\n {2}- timer › is done\n {4}It needed timer 700 ms.*"site:\S+" to the "waitFor"/,
      );
      assert.match(
        result.errors['message that is removed is done'].message,
        /would pass after timer 800 ms, which only removed/,
      );
    });
  }

  test(`${browser}: a step that has acted, or has not read the app, runs once`, async () => {
    const tests = (kind, read) =>
      Object.entries(DEEDS[kind]).map(
        ([name, deed]) => `it('${name}', async () => { console.log('RAN ${kind} ${name}'); ${deed}; ${read} });`,
      );
    const suite = (open, lines) =>
      `describe('once', () => { beforeEach(async () => { await visit('/timer'); ${open} }); ${lines.join('\n')} });`;
    const files = {
      'test/a.js': `import { sut, user, visit } from 'autowait/page';
        ${suite(`S('#go').click();`, [...tests('page', `expect(S('#out').text()).to.equal('done');`), `it('blind', () => { console.log('RAN page blind'); throw new Error('no'); });`])}`,
      'test/b.js': `const { browser, visit } = require('autowait');
        ${suite(`await browser.$('#go').click();`, tests('node', `require('node:assert').equal(await browser.$('#out').getText(), 'done');`))}`,
    };
    const { stdout, passed } = await run(files);
    const names = [...Object.keys(DEEDS.page), 'blind'].map((name) => `page ${name}`);
    assert.deepEqual(stdout.match(/(?<=RAN ).*/g), [
      ...names,
      ...Object.keys(DEEDS.node).map((name) => `node ${name}`),
    ]);
    assert.deepEqual(passed, []);
  });

  test(`${browser}: a second look fits Mocha, in page specs and runner pages, and is needed once`, async () => {
    const suite = `describe('late', function () {
        var counts = { before: 0, after: 0 };
        beforeEach(function () { counts.before++; return visit('/timer'); });
        beforeEach(function () { S('#go').click(); });
        afterEach(function () { counts.after++; });
        it('first', function () { this.timeout(200); expect(S('#out').text()).to.equal('done'); expect(counts).to.eql({ before: 1, after: 0 }); });
        it('second', function () { S('input').val('acts'); expect(S('#out').text()).to.equal('done'); });
      });
      describe('button', function () {
        before(function () { visit('/button'); });
        before(function () { S('#go').click(); });
        before(function () { S('#out').find('a').click(); });
        it('is clicked', function () { expect(S('#out').text()).to.equal('done'); });
      });`;
    const own = `describe('own helpers', function () {
        before(function () { document.querySelector('iframe').src = '/job'; });
        before(function () { frames[0].go.click(); });
        it('read', function () { expect(frames[0].document.getElementById('out').textContent).to.equal('done'); });
      });`;
    const files = {
      'test/a.js': `import { visit } from 'autowait/page'; ${suite}`,
      'b.html': runnerPage(`var S = autowait.S, visit = autowait.visit; ${suite} ${own} mocha.run();`, 5),
    };
    const result = await run(files, ['test', 'b.html', '--retries=1', '--bail']);
    assertPasses(result, 7);
    assert.deepEqual([result.stats.tests, result.passes.filter(({ currentRetry }) => currentRetry).length], [7, 0]);
  });
}
