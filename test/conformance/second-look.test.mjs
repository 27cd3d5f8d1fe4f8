import assert from 'node:assert/strict';
import { test } from 'node:test';
import { runnerPage, serve } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertPasses, fixture, mocha, project, withEnv } from '../support/project.mjs';
import { FALSE, LATE, LIMITS, PAGES, SPECS, UNSEEN } from './second-look-cases.mjs';

/** Each deed is done once, though the test fails while a timer is about to change what it reads. */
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
    call: `void sut().Object.freeze({})`,
  },
  node: {
    command: `await browser.$('input').addValue('a')`,
    request: `const { status } = await fetch(process.env.AUTOWAIT_APP + '/slow')`,
    script: `await browser.execute(() => { go.textContent = Math.random(); })`,
    cookie: `await browser.execute(() => { document.cookie = 'a=' + Math.random(); })`,
    variable: `await browser.execute(() => { state.count++; })`,
  },
};

const run = async (files, args = [], variables = {}) =>
  mocha(
    project(files),
    [`--autowait-browser=${browser}`, '--autowait-failure-screenshots=false', ...LIMITS, ...args],
    withEnv(await serve(PAGES), variables),
  );

for (const [kind, spec] of Object.entries(SPECS)) {
  test(`${browser}: a ${kind} spec gets a second look for long work, and no pass for what only comes round`, async () => {
    const late = [...Object.keys({ ...LATE, ...UNSEEN }), ...(browser === 'chrome' ? ['media'] : [])];
    const result = await run({ 'test/a.js': spec }, [], { NAMES: [...late, ...Object.keys(FALSE)] });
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
      /would pass after timer 800 ms, which took something away/,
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
        ${suite(`S('#go').click();`, [...tests('page', `expect(S('#out').text()).to.equal('never');`), `it('blind', () => { console.log('RAN page blind'); throw new Error('no'); });`])}`,
    'test/b.js': `const { browser, visit } = require('autowait');
        ${suite(`await browser.$('#go').click();`, tests('node', `require('node:assert').equal(await browser.$('#out').getText(), 'never');`))}`,
  };
  const { stdout, passed } = await run(files);
  const names = [...Object.keys(DEEDS.page), 'blind'].map((name) => `page ${name}`);
  assert.deepEqual(stdout.match(/(?<=RAN ).*/g), [...names, ...Object.keys(DEEDS.node).map((name) => `node ${name}`)]);
  assert.deepEqual(passed, []);
});

test(`${browser}: a second look fits Mocha, in page specs and runner pages`, async () => {
  const suite = fixture('second-look/hooks.js');
  const own = fixture('second-look/own-helpers.js');
  const files = {
    'test/a.js': `import { visit } from 'autowait/page'; ${suite}`,
    'b.html': runnerPage(`var S = autowait.S, visit = autowait.visit; ${suite} ${own} mocha.run();`, 5),
  };
  const result = await run(files, ['test', 'b.html', '--retries=1', '--bail']);
  assertPasses(result, 7);
  assert.deepEqual([result.stats.tests, result.passes.filter(({ currentRetry }) => currentRetry).length], [7, 0]);
});
