// Each kind of input, in the app's page and in another site's.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, serve } from '../support/app.mjs';
import { assertPasses, mocha, project } from '../support/project.mjs';

export const CONTROLS = html(
  `<button id="item">Item</button><input id="name" value="old"><input id="count" type="number" value="12"><input id="fixed" readonly>
  <div id="editor" contenteditable><p>old <b>text</b></p></div><select id="size"><option>S<option>M</select>
  <input id="box" type="checkbox" checked><label id="fancy"><input type="checkbox" id="unseen" hidden>Fancy</label>
  <input id="stuck" type="checkbox" onclick="return false"><input id="radio" type="radio" checked>
  <span id="switch" role="switch" aria-checked="false" onclick="this.ariaChecked = true">Switch</span>
  <label id="attach"><input id="one" type="file" hidden>Attach</label><input id="many" type="file" multiple>
  <div id="card" draggable="true">Card</div><div id="handle" style="user-select: none">Handle</div>
  <div id="bin" style="height: 99px">Bin</div><div id="host"></div><iframe srcdoc="<input type=file>"></iframe><p id="out"></p>`,
  `const show = (...texts) => setTimeout(() => { out.textContent = texts.join(' '); }, 150);
  item.onclick = (event) => show(event.detail > 1 ? 'double' : 'click', event.shiftKey, event.altKey, event.isTrusted);
  item.ondblclick = (event) => show('dblclick', event.isTrusted);
  item.onmouseup = (event) => event.button && show('button', event.button);
  oninput = ({ target, isTrusted }) => target.files || show(target.id, target.type === 'checkbox' ? target.checked : (target.value ?? target.textContent), isTrusted);
  onchange = async ({ target: { files }, isTrusted }) => files && show(...await Promise.all([...files].map(async (file) => file.name + ':' + await file.text())), isTrusted);
  card.ondragstart = (event) => event.dataTransfer.setData('text/plain', 'card');
  bin.ondragover = (event) => event.preventDefault();
  bin.ondrop = (event) => { event.preventDefault(); show('dropped', event.dataTransfer.getData('text/plain'), event.isTrusted); };
  let moves;
  handle.onpointerdown = () => { moves = 0; };
  onpointermove = ({ buttons }) => { moves += buttons; };
  bin.onpointerup = (event) => { if (moves > 2) show('moved', event.isTrusted); moves = NaN; };
  host.attachShadow({ mode: 'open' }).innerHTML = '<div></div><b title="a, b > c">outer</b>';
  host.shadowRoot.firstChild.attachShadow({ mode: 'open' }).innerHTML = '<button class="deep">Deep</button>';
  host.shadowRoot.firstChild.shadowRoot.firstChild.onclick = () => show('deep');`,
);

export const FILES = { 'a list.txt': 'milk', 'data/é.csv': 'tea' };

/** `trusted` is what each event is to say of itself. */
export const inputSpec = (
  trusted,
  dropIsTrusted,
  hasOneButton = false,
) => `import { getText, user } from 'autowait/page';
  const does = (title, act, shown) => it(title, async () => { await act(); expect(await getText('#out')).to.equal(shown); });
  does('clicks with keys', () => user.click('#item', { modifiers: ['Shift', 'Alt'] }), 'click true true ${trusted}');
  for (const [number, button] of [[2, 'right'], [1, 'middle']])
    if (${hasOneButton}) it('refuses ' + button, () => user.click('#item', { button }).then(assert.fail, ({ message }) => expect(message).to.match(/^WebKit's driver cannot/)));
    else does('clicks ' + button, () => user.click('#item', { button }), 'button ' + number);
  does('fills', () => user.fill('#name', 'né'), 'name né true');
  does('clears', () => user.fill('#name', ''), 'name  true');
  does('double-clicks', () => user.dblclick('#item'), 'dblclick ${trusted}');
  does('fills a number', () => user.fill('#count', 7), 'count 7 true');
  does('fills an editor', () => user.fill('#editor', 'new'), 'editor new true');
  does('unchecks once', () => { user.check('#box', false); return user.check('#box', false); }, 'box false true');
  does('checks a hidden box', () => user.check('#unseen'), 'unseen true true');
  does('unchecks by a label', () => user.check('#fancy', false), 'unseen false true');
  it('checks a switch', async () => { await user.check('#switch'); await getText('[aria-checked=true]'); });
  does('uploads', () => user.upload('#attach', 'a list.txt'), 'a list.txt:milk ${trusted}');
  does('uploads anew', () => { user.upload('#many', 'a list.txt'); return user.upload('#many', 'data/é.csv', 'a list.txt'); }, 'é.csv:tea a list.txt:milk ${trusted}');
  does('follows the pointer', () => user.drag('#handle', '#bin'), 'moved ${trusted}');
  does('drops', () => user.drag('#card', '#bin'), 'dropped card ${dropIsTrusted}');
  does('enters shadow roots', () => user.click('body #host > div .deep, .none'), 'deep');
  it('reads in shadow roots', async () => expect(await getText('#host [title="a, b > c"]:contains(outer)')).to.equal('outer'));`;
export const INPUT_TESTS = 18;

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

export function testInput(browser) {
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
}
