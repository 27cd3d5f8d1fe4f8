// A step waits for a frame only where one could start work. Each case here starts its work with that frame alone.
import { test } from 'node:test';
import { html } from '../support/app.mjs';
import { browser } from '../support/browser.mjs';
import { assertPasses, fixture, mocha, project, withEnv } from '../support/project.mjs';

const RULE = '#box { animation: dim 0s }';
const LONG = `var long = box.animate({ opacity: 0 }, 500_000);`;
const ON_END = 'box.onanimationend = next;';
const field = (markup, css = '') => ({ markup, css: `${css} { height: 90px }`, load: 'watchSize();' });
const edit = (css, act, not) => ({ css, not, act: `const { sheet } = own, [rule] = sheet.cssRules; ${ON_END} ${act}` });

/** `act` is called by a step, with no event. It leads to `next`, but `not` in a browser that leaves the page as it was. */
const CASES = {
  'rule that is edited': edit('#box {}', `rule.style.animation = 'dim 0s';`),
  'nested rule that is edited': edit('#box { & {} color: red }', `rule.cssRules[1].style.animation = 'dim 0s';`, [
    'firefox',
  ]),
  'rule with a new selector': edit('.off { animation: dim 0s }', `rule.selectorText = '#box';`),
  'rule that replaces another': edit('p {}', `sheet.deleteRule(0); sheet.insertRule('${RULE}');`),
  'rule in a group': edit('@media all {}', `rule.insertRule('${RULE}');`),
  'rule in an imported sheet': edit('@import "empty.css";', `rule.styleSheet.insertRule('${RULE}');`, ['webkit']),
  'new text of a sheet': edit('p {}', `own.textContent = '${RULE}';`),
  'sheet that is adopted': {
    load: `var made = sheetOf('${RULE}');`,
    act: `${ON_END} document.adoptedStyleSheets.push(made);`,
  },
  'empty shadow root that animates its host': {
    act: `${ON_END} box.attachShadow({ mode: 'open' }).adoptedStyleSheets = [sheetOf('@keyframes a { to { opacity: 0 } } :host { animation: a 0s }')];`,
  },
  'Web animation of no length': { act: `box.animate({ opacity: 0 }, 0).onfinish = next;` },
  'long animation that is finished': { load: LONG, act: `long.onfinish = next; long.finish();` },
  'long animation that is cancelled': { load: LONG, act: `long.oncancel = next; long.cancel();` },
  'long animation that is paused': { load: LONG, act: `long.pause(); long.ready.then(next);` },
  'long animation that is wound on': { load: LONG, act: `long.onfinish = next; long.currentTime = 500_000;` },
  'long animation that is shortened': {
    load: LONG,
    act: `long.finished.then(next); long.effect.updateTiming({ duration: 1 });`,
  },
  'start of a long transition': {
    css: '#box { transition: opacity 500s }',
    act: `box.ontransitionstart = next; box.style.opacity = 0;`,
  },
  'endless animation that loses its class': {
    css: '.on { animation: dim 1s infinite }',
    load: `box.className = 'on';`,
    act: `box.addEventListener('animationcancel', next); box.className = '';`,
  },
  'box that is checked': { ...field('<input id="it" type="checkbox">', ':checked + #box'), act: `it.checked = true;` },
  'field that is filled': { ...field('<input id="it" required>', ':valid + #box'), act: `it.value = 'a';` },
  'field that is made invalid': { ...field('<input id="it">', ':invalid + #box'), act: `it.setCustomValidity('No');` },
  'option that is chosen': {
    ...field('<select id="it"><option>a<option id="b">b</select>', 'body:has(#b:checked) #box'),
    act: `it.value = 'b';`,
  },
  'sheet that is turned on': {
    ...field('', '#box'),
    load: `own.disabled = true; watchSize();`,
    act: `own.disabled = false;`,
  },
  'focus on what is editable no more': {
    markup: '<p id="it" contenteditable>a</p>',
    load: 'it.focus();',
    act: `it.onblur = next; it.contentEditable = false;`,
  },
  'focus on what a style makes inert': {
    not: ['firefox', 'webkit'],
    markup: '<input id="it">',
    load: 'it.focus();',
    act: `it.onblur = next; it.style.interactivity = 'inert';`,
  },
  'button in a shadow root that asks for the focus': {
    not: ['firefox', 'webkit'],
    load: `var root = box.attachShadow({ mode: 'open' });`,
    act: `root.innerHTML = '<button autofocus></button>'; root.firstChild.onfocus = next;`,
  },
  'scroll to a point that it snaps to': {
    markup: '<div id="it"><p></p><p></p></div>',
    css: '#it { overflow: auto; height: 50px } #it p { height: 500px } #it p + p { scroll-snap-align: start } .on { scroll-snap-type: y mandatory }',
    act: `it.onscroll = next; it.className = 'on';`,
  },
  'scroll bar that comes': { not: ['webkit'], act: `visualViewport.onresize = next; box.style.height = '5000px';` },
};

const page = ({ markup = '', css = '', load = '', act }) =>
  html(
    `<p id="out"></p>${markup}<div id="box">a</div><style id="own">${css}</style><style>@keyframes dim { to { opacity: 0 } }</style>`,
    `const next = () => setTimeout(() => { out.textContent = 'ended'; }, 50);
    const sheetOf = (css) => { const sheet = new CSSStyleSheet(); sheet.replaceSync(css); return sheet; };
    const watchSize = () => new ResizeObserver(([{ contentRect }]) => contentRect.height > 70 && next()).observe(box);
    ${load}
    // Left to itself, Chrome now and then drops the events of an animation of no length.
    function act() { ${act} box.offsetWidth; }`,
  );

test(`${browser}: a step gets a frame wherever that starts work`, async () => {
  const names = Object.keys(CASES).filter((name) => !CASES[name].not?.includes(browser));
  const folder = project({
    ...Object.fromEntries(names.map((name, index) => [`public/${index}.html`, page(CASES[name])])),
    'public/index.html': html(''),
    'public/empty.css': 'p {}',
    'test/a.js': fixture('next-frame/cases.js'),
  });
  const flags = [`--autowait-browser=${browser}`, '--autowait-app=public', '--autowait-second-look=false'];
  assertPasses(await mocha(folder, flags, withEnv({}, { NAMES: names })), names.length);
});

// Only there does a view transition hold back the frames, as a slow machine does.
if (browser === 'chrome')
  test(`${browser}: a frame is waited for when it is long in coming`, async () => {
    const folder = project({
      'public/index.html': page({ load: fixture('next-frame/hold-frames.app.js'), act: '' }),
      'test/a.js': `import { S, sut } from 'autowait/page';
        before(() => sut().holdFrames());
        it('has ended', () => { expect(S('#out').text()).to.equal('ended'); });`,
    });
    const flags = [`--autowait-browser=${browser}`, '--autowait-app=public', '--autowait-second-look=false'];
    assertPasses(await mocha(folder, [...flags, '--autowait-unframe', '--autowait-ignore=site:holdFrames']), 1);
  });
