import { html } from '../support/app.mjs';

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
