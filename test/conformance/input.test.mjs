// Each kind of input, in the app's page and in another site's.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, serve } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertPasses, fixture, mocha, project, withEnv } from '../support/project.mjs';
import { CONTROLS, DRAGS, FILES, INPUT_TESTS, inputSpec } from './input-cases.mjs';

const REFUSALS = fixture('input/refusals.js');

const flags = [`--autowait-browser=${browser}`, '--autowait-second-look=false'];
const spec = inputSpec(true, browser === 'chrome', browser === 'webkit');

test(`${browser}: each kind of input arrives and is waited for, and bad input is refused`, async () => {
  const run = await mocha(
    project({
      ...FILES,
      'test/a.js': spec,
      'test/b.js': REFUSALS,
      'test/c.js': fixture('input/obstacles.js'),
      'test/d.js': DRAGS.spec,
    }),
    [...flags, '--autowait-timeout=5000'],
    await serve({ '/': CONTROLS, '/blank': html(''), '/drags': DRAGS.page }),
  );
  assertPasses(run, INPUT_TESTS + 16 + 20 + DRAGS.tests);
});

test(`${browser}: with unframe, user acts on another site's page, and S says where the app is`, async () => {
  const other = await serve({
    '/': `${CONTROLS}<form><input name="code"></form><script>document.forms[0].action = new URLSearchParams(location.search).get('back')</script>`,
    '/slowly': html('', `setTimeout(() => history.back(), 2500)`),
  });
  const there = other.url.replace('127.0.0.1', 'localhost');
  const app = await serve({
    '/': html(
      `<a id="login">Log in</a> <a id="slowly" href="${there}/slowly">Pass</a>`,
      `login.href = '${there}/?token=secret&back=' + origin`,
    ),
  });
  const folder = project({
    ...FILES,
    'test/a.js': spec + fixture('input/other-site.js'),
    'test/b.js': `before(() => S('#slowly')[0].click()); it('is sent back by a long timer', () => expect(S('a').length).to.equal(2));`,
  });
  const run = await mocha(
    folder,
    [`--autowait-browser=${browser}`, '--autowait-unframe=true'],
    withEnv(app, { OTHER_SITE: there }),
  );
  assertPasses(run, INPUT_TESTS + 4);
  assert.doesNotMatch(run.output, /secret/);
});
