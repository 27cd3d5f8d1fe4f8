// What a failure tells, in its message and in the timeline.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { transformSync } from 'esbuild';
import { runnerPage, serve } from '../support/app.mjs';
import { assertPasses, fixture, mocha, project, withEnv, write } from '../support/project.mjs';

const built = transformSync(fixture('reports/shop.app.js'), {
  sourcefile: 'src/shop.js',
  sourcemap: 'external',
  minifyWhitespace: true,
});
let requests = 0;
const app = await serve({
  '/': `<!doctype html><link rel="stylesheet" href="/a.css"><input id="password" type="password"><button id="pay">Pay</button><button>Other</button>
    <p id="status">Ready</p><p id="spinner">…</p><h1>Shop</h1><img src="/a.svg"><img src=""><script src="/built.js"></script>`,
  '/a.css': '@import "b.css";',
  '/b.css': 'body { color: rgb(1, 2, 3) }',
  '/a.svg': (_, response) => {
    requests++;
    response
      .setHeader('content-type', 'image/svg+xml')
      .end('<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>');
  },
  '/built.js': `${built.code}//# sourceMappingURL=built.map`,
  '/built.map': built.map,
});
const spec = (entry) => `import { getText, user } from '${entry}';
import { expect } from 'chai';
it('pays in ${entry}', async () => {
  await user.fill('#password', 'plum-tree-7');
  await user.click('#pay');
  expect([await getText('h1'), await getText('#status')]).to.eql(['Shop', 'Paid']);
});`;

test('a failure tells the line, the page, the actions and what changed each element, and no secret', async () => {
  const gone = `import { user } from 'autowait/page'; before(() => user.click('button')); it('spins', () => expect(S('#spinner').length).to.equal(1));`;
  const folder = project({ 'test/a.mjs': spec('autowait/page'), 'test/b.mjs': spec('autowait'), 'test/c.mjs': gone });
  const { errors, messages } = await mocha(folder, [], app);
  for (const entry of ['autowait/page', 'autowait']) {
    const lines = errors[`pays in ${entry}`].message.split('\n');
    assert.deepEqual(lines.slice(3, -1), [
      "  4 |   await user.fill('#password', '***');",
      "  5 |   await user.click('#pay');",
      "> 6 |   expect([await getText('h1'), await getText('#status')]).to.eql(['Shop', 'Paid']);",
      '  7 | });',
      `Page: ${app.url}/checkout?secret=***`,
      'Last actions: load /, fill #password, click #pay',
      'What last changed the elements that this step read:',
      '  - h1: unchanged since the page loaded',
      '  - #status: click #pay → GET /slow?status=402&access_token=*** 402 → showProblem (src/shop.js:3)',
      'Failed requests:',
      '  - GET /slow?status=402&access_token=***: 402',
    ]);
  }
  assert.match(
    errors.spins.message,
    /click button \(the first of 2 matches\)\n.*\n {2}- #spinner: removed by .*shop.js:4/,
  );
  assert.doesNotMatch(messages, /plum-tree|t0ken|renewToken/);
  const { stdout } = await mocha(folder, ['test/a.mjs', '-R', 'spec'], app);
  assert.match(stdout, /AssertionError: expected .*\n +\+ expected - actual[^]*\n +Last actions/);
});

test('the timeline travels in time, keeps no secret, and loads nothing', async () => {
  const folder = project({ 'test/a.mjs': spec('autowait/page') });
  await mocha(folder, ['--autowait-timeline=true'], app);
  const path = join(folder, 'autowait-results/timeline.html');
  const unpacked = readFileSync(path, 'utf8').replace(/(?<=id="\w{16}">)[^<]*/g, (packed) =>
    gunzipSync(Buffer.from(packed, 'base64')),
  );
  assert.match(unpacked, /paying with \*\*\*[^]*"Try later"/);
  assert.doesNotMatch(unpacked, /plum-tree|t0ken/);
  const before = requests;
  write(folder, { 'look.mjs': fixture('reports/travel.mjs') });
  assertPasses(
    await mocha(folder, ['look.mjs'], withEnv(await serve({ '/': '' }), { REPORT: pathToFileURL(path).href })),
    2,
  );
  assert.equal(requests, before);
});

test('a failure tells what disabled a target, and what brought an element whose parent has changed since', async () => {
  const page = `<button id="go">Go</button><ul></ul><script>go.onclick = function lock() {
    go.setAttribute('disabled', '');
    document.querySelector('ul').innerHTML = '<li><b>new</b></li>';
    setTimeout(() => (document.querySelector('li').className = 'shown'), 100);
  };</script>`;
  const steps = `import { user } from 'autowait/page'; before(() => user.click('#go'));
    it('reads', () => expect(S('b').text()).to.equal('old')); it('clicks', () => user.click('#go'));`;
  const folder = project({ 'app/index.html': page, 'test/a.js': steps });
  const { errors } = await mocha(folder, ['--autowait-app=app', '--autowait-timeout=3000']);
  assert.match(errors.reads.message, /- b: click #go → lock/);
  assert.match(errors.clicks.message, /it is disabled[^]*- #go: click #go → lock/);
});

test('a failure quotes the messages that the page shows, and those that its step has brought and lost', async () => {
  const pages = await serve({
    '/': `<p class="ui negative message">Your limit is <b class="alert-figure">0</b></p><p class="error" hidden>Hidden</p>
      <button id="add" class="btn-danger" onclick="note.innerHTML = '<div role=alert>Wrong type</div>'">Add</button><div id="note"></div>
      <button id="clear" onclick="note.innerHTML = ''">Clear</button><button id="warn" onclick="alert('Out of stock')">Warn</button>
      <button id="expire" onclick="note.innerHTML = '<i class=Toast>Logged out</i>'; location = '/form'">Expire</button>`,
    '/form': '<form><input id="mail" required><button id="send">Send</button></form>',
  });
  const cases = {
    shown: [['#add'], /^"Wrong type"\n"Your limit is 0"$/],
    cleared: [['#add', '#clear'], /^"Your limit is 0"\n"Wrong type" \(gone since\)$/],
    alerted: [['#warn'], /^"Your limit is 0"\n"Out of stock" \(gone since\)$/],
    left: [['#expire', '#send'], /^"input#mail: .+"\n"Logged out" \(gone since\)$/],
  };
  const steps = (entry) => `import { dialogs, user, visit } from '${entry}';
    before(() => dialogs.answer(true));
    for (const [name, [targets]] of ${JSON.stringify(Object.entries(cases))}) {
      it('opens the page', () => visit('/'));
      it(name + ' in ${entry}', async () => { for (const target of targets) await user.click(target); throw new Error('no'); });
    }`;
  const folder = project({ 'test/a.mjs': steps('autowait/page'), 'test/b.mjs': steps('autowait') });
  const { errors } = await mocha(folder, [], pages);
  for (const entry of ['autowait/page', 'autowait'])
    for (const [name, [, expected]] of Object.entries(cases)) {
      const { message } = errors[`${name} in ${entry}`];
      const [, list = message] = /Messages on the page:\n((?: {2}- .*\n)+)/.exec(message) ?? [];
      assert.match(list.replaceAll('  - ', '').trim(), expected);
    }
});

test("a runner page's failure tells of the app and its frames, and not of Mocha's report", async () => {
  const pages = await serve({
    '/editor': `<button onclick="frames[0].note.textContent = 'Too long'">Save</button><iframe src="/pane"></iframe>`,
    '/pane': '<p id="note" role="alert"></p>',
  });
  const page = runnerPage(`
    const frame = Object.assign(document.createElement('iframe'), { src: '/editor' });
    it('fails first', () => { throw 'an earlier failure'; });
    it('has no app', () => { throw new Error('no'); });
    describe('saving', () => {
      before(() => void document.body.append(frame));
      before(() => frame.contentDocument.querySelector('button').click());
      before(() => void document.body.append('a line of the runner'));
      it('saves', () => { throw new Error('no'); });
    });
    mocha.run();`);
  const { errors } = await mocha(project({ 'test/page.html': page }), ['test/page.html'], pages);
  assert.doesNotMatch(errors['has no app'].message, /Messages on the page/);
  assert.match(errors['saving saves'].message, /Page: \S+\/editor\nLast actions: load \/editor, click button\n/);
  assert.match(errors['saving saves'].message, /- p#note: click button.*\nMessages on the page:\n {2}- "Too long"\n/);
});

test("each action's failure shows the line of its call, in a tab too", async () => {
  const calls = ['check', 'click', 'dblclick', 'hover', 'scroll'].map((name) => `${name}('#')`);
  calls.push(...['drag', 'fill', 'select', 'type'].map((name) => `${name}('#', 'h1')`), `drag('#', { x: 1 })`);
  const cases = ['user', 'tab.user'].flatMap((user) => calls.map((call) => `${user}.${call}`));
  const steps = (entry) => `import { tabs, user } from '${entry}';
    let tab;
    before(async () => { tab = await tabs.open('/'); });
    ${cases.map((call) => `it("${call} in ${entry}", () =>\n${call});`).join('\n')}`;
  const folder = project({ 'test/a.mjs': steps('autowait/page'), 'test/b.mjs': steps('autowait') });
  const { failures } = await mocha(folder, [], app);
  assert.equal(failures.length, 2 * cases.length);
  for (const { title, err } of failures)
    assert.equal(/^> +\d+ \| (.*)\);$/m.exec(err.message)?.[1], title.split(' in ')[0], err.message);
});
