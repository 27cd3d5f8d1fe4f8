// The helpers where they fail, in workers, and with no WebDriver. What all browsers share is in the conformance suite.
import assert from 'node:assert/strict';
import { join } from 'node:path';
import { test } from 'node:test';
import { CONTROLS, DRAGS, FILES, INPUT_TESTS, inputSpec } from '../conformance/input-cases.mjs';
import { html, serve } from '../support/app.mjs';
import { assertPasses, fixture, mocha, project, ROOT, start, withEnv, write } from '../support/project.mjs';

let logins = 0;
const app = await serve({
  '/': html(
    '<p id="out"></p>',
    `fetch('/api/user').then((answer) => answer.text()).then((text) => { out.textContent = text; });`,
  ),
  '/login': (_, response) => response.setHeader('set-cookie', 'id=1; HttpOnly').end(String(++logins)),
  '/api/user': ({ headers }, response) => response.end(headers.cookie ?? 'nobody'),
});
const QUICK = '--autowait-failure-screenshots=false';

test('a failure names a stub that nothing matched, and a set-up that failed is not kept', async () => {
  const spec = (from) => fixture('helpers/failures.mjs').replaceAll('autowait/page', from);
  const folder = project({ 'test/a.mjs': spec('autowait/page'), 'test/b.mjs': spec('autowait') });
  const { errors, passed, messages } = await mocha(folder, [QUICK], app);
  assert.equal(passed.length, 2, messages);
  for (const from of ['autowait/page', 'autowait']) {
    assert.match(errors[`${from} stub`].message, /no request has matched.*\n {2}- PUT \/api\/usr$/);
    assert.match(errors[`${from} size`].message, /takes two whole numbers/);
    assert.match(errors[`${from} name`].message, /takes a name and a function/);
    assert.match(errors[`${from} fails`].message, /locked out/);
  }
});

test('each worker logs in once, and its stubs stay its own', async () => {
  const spec = (index) => `import { network, session, sut, visit } from 'autowait/page';
    before(() => { session('a', () => sut().fetch('/login')); if (${index} % 2) network.stub('/api/user', { body: 'stub ${index}' }); visit('/'); });
    it('is in', () => expect(S('#out').text()).to.equal(${index} % 2 ? 'stub ${index}' : 'id=1'));`;
  const files = Object.fromEntries([1, 2, 3, 4, 5, 6].map((index) => [`test/${index}.js`, spec(index)]));
  assertPasses(await mocha(project(files), ['--parallel', '--jobs=2'], app), 6);
  assert.ok(logins === 1 || logins === 2, `${logins} logins`);
});

test('autowait serve imitates each kind of input', async (context) => {
  const more = `import { sut, user, viewport } from 'autowait/page';
    it('sizes the frame', async () => { await viewport(300, 400); expect(sut().innerWidth).to.equal(300); });
    it('keeps to the project', () => user.upload('#one', '.env').then(assert.fail, ({ message }) => expect(message).to.match(/no hidden file/)));`;
  const folder = project({
    ...FILES,
    '.env': '',
    'specs/a.js': inputSpec(false, false) + more,
    'specs/b.js': DRAGS.spec,
  });
  const controls = await serve({ '/': CONTROLS, '/drags': DRAGS.page });
  const server = start(folder, [join(ROOT, 'dist/cli.js'), 'serve', 'specs'], controls.env);
  context.after(() => server.child.kill());
  const [url] = await server.until(/http\S+(?=\n)/);
  const look = fixture('helpers/watch-served.mjs');
  assertPasses(
    await mocha(
      write(folder, { 'look.mjs': look }),
      ['look.mjs', '--timeout=20000', '--autowait-timeout=40000'],
      withEnv(controls, { SERVED: url, COUNT: INPUT_TESTS + 2 + DRAGS.tests }),
    ),
    1,
  );
});
