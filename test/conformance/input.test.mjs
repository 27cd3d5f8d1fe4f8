// Each kind of input, in the app's page and in another site's.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, serve } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertPasses, mocha, project } from '../support/project.mjs';
import { CONTROLS, FILES, INPUT_TESTS, inputSpec } from './input-cases.mjs';

const REFUSALS = `import { findElement, sut, user } from 'autowait/page';
  const refuses = (act, cause) => it(String(cause), () => act().then(() => assert.fail(), ({ message }) => expect(message).to.match(cause)));
  refuses(() => user.fill('#box', 'a'), /input#box takes no text. Use user.check/);
  refuses(() => user.fill('#bin', 'a'), /div#bin takes no text/);
  refuses(() => user.fill('#fixed', 'a'), /read-only/);
  refuses(() => user.fill('#name'), /takes a target and a text/);
  refuses(() => user.check('#item'), /no checkbox/);
  refuses(() => user.check('#stuck'), /left it as it was/);
  refuses(() => user.check('#radio', false), /cannot clear a radio/);
  refuses(() => user.upload('#one', 'none.txt'), /no file to upload at .*none.txt/);
  refuses(() => user.upload('#one', 'a list.txt', 'a list.txt'), /takes one file/);
  refuses(() => user.upload('#item', 'a list.txt'), /no <input type="file">/);
  refuses(() => user.click('#item', { button: 'back' }), /no button "back"/);
  refuses(() => user.click('#item', { modifiers: ['Hyper'] }), /no modifier "Hyper"/);
  refuses(() => user.click('#item', { force: true }), /no option "force"/);
  refuses(() => user.drag('#card'), /A target is a selector/);
  it('uploads in a frame', async () => {
    const field = sut().frames[0].document.querySelector('input');
    await user.upload(field, 'a list.txt');
    expect(field.files[0].size).to.equal(4);
  });
  it('finds in a shadow root, where S does not', async () => expect([(await findElement('.deep')).length, S('.deep').length]).to.eql([1, 0]));`;

const flags = [`--autowait-browser=${browser}`, '--autowait-second-look=false'];
const spec = inputSpec(true, browser === 'chrome', browser === 'webkit');

test(`${browser}: each kind of input arrives and is waited for, and bad input is refused`, async () => {
  const run = await mocha(
    project({ ...FILES, 'test/a.js': spec, 'test/b.js': REFUSALS }),
    flags,
    await serve({ '/': CONTROLS }),
  );
  assertPasses(run, INPUT_TESTS + 16);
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
    'test/a.js': `before(() => user.click('#login')); ${spec}
        it('selects', async () => { await user.select('#size', 'M'); expect(await getText('#out')).to.match(/^size M/); });
        it('says where', () => expect(() => S('p')).to.throw('The app is at ${there}/, which'));
        it('comes back', async () => {
          await user.type('[name=code]', '12');
          await user.press('Enter');
          expect(S('a')[0].baseURI).to.match(/code=12$/);
        });`,
    'test/b.js': `before(() => S('#slowly')[0].click()); it('is sent back by a long timer', () => expect(S('a').length).to.equal(2));`,
  });
  const run = await mocha(folder, [`--autowait-browser=${browser}`, '--autowait-unframe=true'], app);
  assertPasses(run, INPUT_TESTS + 4);
  assert.doesNotMatch(run.output, /secret/);
});
