// The harness, the frame, the probe and real input leave an app as it is in a tab.
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html, serve, SLOW_PAGE, SLOW_SPEC } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertFails, assertPasses, mocha, project } from '../support/project.mjs';

const IMPORTS = `import { dialogs, settled, sut, user, visit } from 'autowait/page';
  const where = () => sut().location.href.slice(sut().location.origin.length);
  const refusal = (action) => action.then(() => 'no error', (error) => error.message);`;

const echo = async (request, response) => {
  const { referer = 'none', 'sec-fetch-dest': dest } = request.headers;
  const body = (await request.toArray()).join('');
  const text = JSON.stringify({ method: request.method, body, dest, referer: referer.replace(/.*\d/, '') });
  response.writeHead(200, { 'content-type': 'text/html' }).end(`<!doctype html><p>${text}</p>`);
};

const PAGES = {
  '/': SLOW_PAGE,
  '/echo': echo,
  '/shop/list': html(`<button id="page" onclick="location = 'cart'">a</button>
    <button id="hash" onclick="location.assign('#help')">b</button>
    <button id="routed" onclick="history.pushState(0, '', '/shop/deep/'); location.replace('../cart?from=deep')">c</button>`),
  '/shop/based': html(`<base href="/shop/deep/"><button onclick="location.href = '../cart'">a</button>`),
  '/shop/cart': html('cart'),
  '/hears': html(
    `<iframe src="data:text/html,<script>top.postMessage('paid', '*')</script>"></iframe>`,
    'onmessage = ({ data }) => { window.heard = data; };',
  ),
  '/nested': html('<iframe src="/echo"></iframe><a href="/slow?status=302&headers={%22location%22:%22/echo%22}">a</a>'),
  '/targets': html(
    `<a href="/echo" target="_TOP" onclick="sessionStorage.seen = this.target; event.stopPropagation()">a</a>
    <form method="post" action="/echo"><button name="b" value="1" formtarget="_parent">b</button></form>
    <iframe srcdoc="<form method=post action=/echo target=_top><button name=c value=2>c</button></form>"></iframe>`,
  ),
  '/guard': html(
    '<input><a href="/shop/cart">leave</a>',
    `const forms = {
      listener: () => addEventListener('beforeunload', (event) => event.preventDefault()),
      value: () => addEventListener('beforeunload', (event) => { event.returnValue = 'Sure?'; }),
      handler: () => document.body.setAttribute('onbeforeunload', 'return "Sure?"'),
    };
    forms[location.search.slice(1)]();`,
  ),
  '/input': html(
    `<x-card id="card"><x-inner>label</x-inner></x-card><span id="flat" style="display: contents"><b>flat</b></span>
    <div id="plain">plain</div><input id="other"><x-field id="field"></x-field>
    <div style="position: relative"><button id="shy">shy</button><p id="cover" hidden style="position: absolute; inset: 0; margin: 0"></p></div>
    <iframe id="editor" srcdoc="<body contenteditable><p>one</p></body>"></iframe>`,
    `var clicks = [];
    const inside = card.attachShadow({ mode: 'closed' });
    inside.innerHTML = '<button><slot></slot></button>';
    field.attachShadow({ mode: 'open' }).innerHTML = '<input value="a">';
    var button = inside.firstChild;
    button.onclick = () => clicks.push('button');
    // It is covered just after it has been aimed at.
    shy.getClientRects = () => (queueMicrotask(() => { cover.hidden = false; }), Element.prototype.getClientRects.call(shy));
    flat.onclick = () => clicks.push('flat');
    addEventListener('pointerdown', (event) => event.stopImmediatePropagation(), true);`,
  ),
  '/focus': html(
    '<input hidden autofocus><dialog><input autofocus></dialog><p id="part"></p><textarea id="first" autofocus></textarea><input autofocus>',
  ),
  '/tabs': html(
    '<a href="/shop/cart" target="_blank">tab</a><button>count</button>',
    `var drawn = 0;
    const draw = () => new Promise(requestAnimationFrame).then((time) => { document.querySelector('a').textContent = time; });
    document.querySelector('a').onclick = async () => { for (const end = Date.now() + 1200; Date.now() < end; ) await draw(); };
    document.querySelector('button').onclick = async () => { for (; drawn < 15; drawn++) await draw(); };`,
  ),
  '/patched': html(
    '',
    `var seen = [];
    for (const [owner, name] of [[EventTarget, 'addEventListener'], [Element, 'setAttribute'], [Promise, 'then']]) {
      const native = owner.prototype[name];
      owner.prototype[name] = function (...args) { seen.push(name); return native.apply(this, args); };
    }
    function act() {
      const stream = new EventSource('/chunks?type=text/event-stream&count=1');
      stream.addEventListener('price', () => {});
      stream.close();
      new Image().setAttribute('alt', '');
      document.createElement('script').setAttribute('id', 'a');
      document.body.animate({ opacity: 0.5 }, 20);
      document.body.append(Object.assign(document.createElement('iframe'), { src: '/echo' }));
    }`,
  ),
  '/strict': `<!doctype html><meta http-equiv="content-security-policy" content="require-trusted-types-for 'script'; trusted-types none">
    <script>var heard = [];
    addEventListener('securitypolicyviolation', (event) => heard.push(event.sample || event.blockedURI));
    window.ReportingObserver && new ReportingObserver((reports) => heard.push(...reports), { buffered: true, types: ['csp-violation'] }).observe();
    </script><script src="/slow?type=text/javascript"></script><p>text</p><iframe></iframe>`,
};

/** True of a frame and of a window alike. */
const EITHER = `${SLOW_SPEC}
  describe('a relative location', () => {
    for (const [page, button, url] of [['list', '#page', 'cart'], ['list', '#hash', 'list#help'], ['list', '#routed', 'cart?from=deep'], ['based', 'button', 'cart']])
      it(page + button, async () => { await visit('/shop/' + page); S(button).click(); await settled(); expect(where()).to.equal('/shop/' + url); });
  });
  describe('the server', () => {
    it('hears a visit as one to a tab', async () => {
      await visit('/echo');
      expect([JSON.parse(S('p').text()), sut().document.referrer]).to.eql([{ method: 'GET', body: '', dest: 'document', referer: 'none' }, '']);
    });
    it("tells the app's own frames from the app", async () => {
      await visit('/nested');
      expect(JSON.parse(S('iframe').contents().find('p').text()).dest).to.equal('iframe');
      await user.click('a');
      expect(JSON.parse(S('p').text())).to.include({ dest: 'document', referer: '/nested' });
    });
  });
  it('has no parent and no opener, and can climb to the top', () => {
    const app = sut();
    expect([app.parent === app, app.frameElement, app.opener, app.name]).to.eql([true, null, null, '']);
    app.eval('for (let view = window; view !== top; ) view = view.parent;');
  });
  it("leaves a link in the spec's own page to that page", async () => {
    document.body.appendChild(Object.assign(document.createElement('a'), { href: '#part' })).click();
    await wait.until(() => location.hash);
    expect([location.hash, sut().location.hash]).to.eql(['#part', '']);
  });
  describe('aiming at the top', () => {
    beforeEach(() => visit('/targets'));
    it('by a message', async () => { await visit('/hears'); expect(sut().heard).to.equal('paid'); });
    it('by a link', async () => { await user.click('a'); expect([where(), sut().sessionStorage.seen]).to.eql(['/echo', '_TOP']); });
    it('by a button', async () => { await user.click('button'); expect(JSON.parse(S('p').text())).to.include({ method: 'POST', body: 'b=1' }); });
    it('from a frame', async () => { await user.click(S('iframe').contents().find('button')); expect(JSON.parse(S('p').text())).to.include({ body: 'c=2' }); });
  });
  describe('a leave prompt', () => {
    for (const form of ['listener', 'value', 'handler']) it('by a ' + form, async () => {
      await visit('/guard?' + form);
      await user.type('input', 'draft');
      const before = dialogs.seen.length;
      dialogs.answer(false);
      await user.click('a');
      expect(S('input').val()).to.equal('draft');
      await user.click('input');
      await visit('/shop/cart');
      expect([where(), dialogs.seen.slice(before).map(({ type }) => type)]).to.eql(['/shop/cart', ['beforeunload', 'beforeunload']]);
    });
  });
  describe('real input', () => {
    beforeEach(() => visit('/input'));
    it('follows the flat tree', async () => { await user.click(sut().button); await user.click('#flat'); expect(sut().clicks).to.eql(['button', 'flat']); });
    it("types in an editor's frame", async () => {
      await user.type('#editor', ' two');
      await user.type('#other', 'a');
      await user.type(S('#editor').contents().find('body'), 's');
      expect(S('#editor').contents().find('p').text()).to.match(/^one\\stwos$/);
    });
    it('types in a web component', async () => { await user.type('#field', 'b'); expect(S('#field')[0].shadowRoot.firstChild.value).to.equal('ab'); });
    it('refuses what takes no focus', async () => {
      await user.click('#other');
      expect([await refusal(user.type('#plain', 'a')), S('#other').val()].join()).to.match(/Could not type into #plain: it takes no focus.*,$/);
    });
    it('tells when a click went elsewhere', async () => expect(await refusal(user.click('#shy'))).to.match(/Could not click #shy: the input went to p#cover/));
  });
  describe('autofocus', () => {
    const focused = () => sut().document.activeElement.id;
    const insert = (markup) => { sut().document.body.insertAdjacentHTML('beforeend', markup); return settled(); };
    it('goes to the first that can take it, in each page', async () => {
      for (const url of ['/focus', '/focus?again']) { await visit(url); expect(focused()).to.equal('first'); }
    });
    it('goes to what comes later, once', async () => {
      await visit('/shop/cart');
      await insert('<form><p id="late" tabindex="0" autofocus>a</p></form>');
      expect(focused()).to.equal('late');
      S('#late').remove();
      await insert('<input id="later" autofocus>');
      expect(focused()).to.equal('');
    });
    it('yields to a focus that is there', async () => {
      await visit('/input');
      await user.click('#other');
      await insert('<input id="late" autofocus>');
      // WebKit by itself takes it away.
      expect(focused()).to.equal(CSS.supports('-webkit-hyphens: none') && sut().top === sut() ? 'late' : 'other');
    });
    it('yields to the target of the URL', async () => { await visit('/focus#part'); expect(focused()).to.equal(''); });
  });
  describe('the probe', () => {
    it("passes through the app's patches, and uses none", async () => {
      await visit('/patched');
      sut().act();
      await settled();
      expect(sut().seen).to.eql(['addEventListener', 'setAttribute', 'setAttribute']);
    });
    it('breaks no policy, and is in no report', async () => {
      await visit('/strict');
      S('p:visible').append('<b>more</b>');
      S('iframe').contents();
      await settled();
      const ours = sut().performance.getEntriesByType('resource').filter(({ name }) => /autowait/.test(name));
      expect([S('p b').text(), sut().heard, ours]).to.eql(['more', [], []]);
    });
  });
  describe('beside a new tab', () => {
    before(() => { visit('/tabs'); user.click('a'); user.click('button'); });
    it('the app goes on drawing', () => expect(sut().drawn).to.equal(15));
    after(() => { visit('/guard?listener'); user.type('input', 'left as the file ends'); dialogs.answer(false); });
  });`;
const EITHER_COUNT = 28;

const run = async (files, pages, args = []) => {
  const specs = Object.entries(files).map(([name, text]) => [`test/${name}.js`, IMPORTS + text]);
  const app = await serve({ ...PAGES, ...pages });
  return mocha(project(Object.fromEntries(specs)), [`--autowait-browser=${browser}`, ...args], app);
};

test(`${browser}: an app in the frame takes itself for one in a tab`, async () => {
  const result = await run({ a: EITHER, b: SLOW_SPEC });
  if (browser === 'webkit') {
    // There the frame has a sandbox, which lets no frame inside it navigate it.
    assertFails(result, /from a frame: .*tried to navigate the top window.*"unframe"/);
    assert.equal(result.stats.passes, EITHER_COUNT, result.messages);
  } else assertPasses(result, EITHER_COUNT + 1);
  assert.doesNotMatch(result.output, /no known cause/);
});

test(`${browser}: an app that breaks out of the frame gets a window, and can pass through another site`, async () => {
  const buster = `<style id="hide">body { display: none }</style><script>if (self === top) hide.remove(); else top.location = self.location;</script>`;
  const provider = await serve({
    '/': {
      headers: { 'x-frame-options': 'DENY' },
      body: html('', `setTimeout(() => { location = location.search.slice(1) + '/?wait=100'; }, 1200);`),
    },
  });
  const own = `it('is the top window, at the size in the settings', async () => {
        expect([sut().top === sut(), sut().innerWidth, sut().innerHeight]).to.eql([true, 900, 600]);
      });
      describe('after a sign-on', () => {
        before(() => { sut().location.href = '${provider.url.replace('127.0.0.1', 'localhost')}/?' + sut().origin; });
        before(() => user.click('#go'));
        it('goes on', () => expect([where(), S('#out').text()]).to.eql(['/?wait=100', 'saved']));
      });`;
  const pages = {
    '/': {
      headers: { 'cross-origin-opener-policy': 'same-origin' },
      body: SLOW_PAGE.replace('<body>', `${buster}<body>`),
    },
  };
  assertPasses(await run({ a: EITHER, b: own }, pages, ['--autowait-viewport=900x600']), EITHER_COUNT + 2);
});

test(`${browser}: a new tab does not stall the app of a Node spec`, async () => {
  const spec = `const { browser, visit } = require('autowait');
      it('draws', async () => {
        await visit('/tabs');
        await browser.$('a').click();
        await browser.$('button').click();
        require('node:assert').equal(await browser.execute(() => drawn), 15);
      });`;
  assertPasses(await mocha(project({ 'test/a.js': spec }), [`--autowait-browser=${browser}`], await serve(PAGES)), 1);
});

test(`${browser}: a failure names "unframe" where that would help`, async () => {
  const pages = {
    '/shy': html('<p></p>', `if (window.self === window.top) document.querySelector('p').append('shown');`),
  };
  const { url } = await serve({ '/': 'elsewhere' });
  const spec = `it('hides', async () => { await visit('/shy'); expect(S('p').text()).to.equal('shown'); });
      it('leaves', () => { sut().location.href = '${url}'; });`;
  const result = await run({ a: spec }, pages);
  assertFails(result, /hides: [^]*\/shy compares its window with "top"[^]*"unframe"/);
  assert.match(result.errors.leaves.message, /another origin.*"unframe"/);
});

test(`${browser}: an app that asks for cross-origin isolation has it`, async () => {
  const headers = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };
  const spec = `${SLOW_SPEC} describe('pages', () => {
        it('are isolated', () => expect(sut().crossOriginIsolated).to.equal(true));
        it('need not all ask', async () => { await visit('/shop/cart'); expect(S('body').text()).to.equal('cart'); });
      });`;
  assertPasses(await run({ a: spec, b: spec }, { '/': { headers, body: SLOW_PAGE } }), 6);
});
