import assert from 'node:assert/strict';
import { test } from 'node:test';
import { html } from '../support/app.mjs';
import { assertPasses, mocha, project } from '../support/project.mjs';

const APP = '--autowait-app=public';

test('a slow run names the rule that skips its cause, and says nothing once that is set', async () => {
  const folder = project({
    'public/index.html': html('<button></button><script src="app.js"></script>'),
    'public/app.js': `document.querySelector('button').onclick = function tidy() { setTimeout(() => {}, 1400); };`,
    'test/a.js': `for (let index = 0; index < 4; index++) it('clicks', () => { S('button').click(); });`,
  });
  const slow = await mocha(folder, [APP]);
  assert.match(slow.output, /These cost most:\n.*timer 1400 ms[^]*"fastForward"/);
  const [, rule] = /add "(.*)" to the "ignore"/.exec(slow.output);
  const quick = await mocha(folder, [APP, `--autowait-ignore=${rule}`]);
  assertPasses(quick, 4);
  assert.equal(quick.output, '');
});

test("the timers that a test leaves in its own window fire in order before the next, and a hook's run their time", async () => {
  const folder = project({
    'public/index.html': html(''),
    'test/a.js': `const fired = [];
      const leave = (name, delay, then) => setTimeout(() => { fired.push(name); then?.(); }, delay);
      it('leaves', () => {
        S('body');
        leave('c', 1400);
        leave('a', 100, () => leave('b', 1000, () => leave('d', 1000)));
        // A long timer is background. It would come before the last of them in real time.
        leave('real time', 2000);
      });
      it('finds them fired', () => { expect(fired).to.eql(['a', 'b', 'c', 'd']); });
      describe('a hook', () => {
        let waited;
        before(() => { const began = Date.now(); setTimeout(() => { waited = Date.now() - began; }, 200); });
        it('is not hurried', () => { expect(waited).to.be.above(190); });
      });`,
  });
  assertPasses(await mocha(folder, [APP]), 3);
});

test('a step gets its frame for an animation of no length, however a script has brought in the rule', async () => {
  const RULE = '.on { animation: dim 0s }';
  const edits = [
    ['.on {}', `rule.style.animation = 'dim 0s'`],
    ['.on {}', `rule.styleMap.set('animation-name', 'dim')`],
    ['.on { & {} color: red }', `rule.cssRules[1].style.animation = 'dim 0s'`],
    ['.off { animation: dim 0s }', `rule.selectorText = '.on'`],
    ['.on {}', `sheet.deleteRule(0); sheet.insertRule('${RULE}')`],
    ['@media all {}', `rule.insertRule('${RULE}')`],
    ['@import "empty.css";', `rule.styleSheet.insertRule('${RULE}')`],
    ['', `adopted.replaceSync('${RULE}')`],
  ];
  const page = ([css, edit]) =>
    html(
      `<p id="box">a</p><style>@keyframes dim { to { opacity: 0 } }</style><style id="own">${css}</style>`,
      `const adopted = new CSSStyleSheet();
      adopted.replaceSync('p {}');
      document.adoptedStyleSheets = [adopted];
      box.onanimationend = () => setTimeout(() => { box.textContent = 'ended'; }, 50);
      box.onclick = () => { const { sheet } = own, [rule] = sheet.cssRules; ${edit}; box.className = 'on'; };`,
    );
  const folder = project({
    ...Object.fromEntries(edits.map((edit, index) => [`public/${index}.html`, page(edit)])),
    'public/index.html': html(''),
    'public/empty.css': 'p {}',
    'test/a.js': `import { S, visit } from 'autowait/page';
      ${JSON.stringify(edits)}.forEach(([, edit], index) => describe(edit, () => {
        before(() => visit(index + '.html'));
        before('has the sheets read', () => { S('p').text('b'); });
        before(() => { S('p')[0].click(); });
        it('has ended', () => { expect(S('p').text()).to.equal('ended'); });
      }));`,
  });
  assertPasses(await mocha(folder, [APP, '--autowait-second-look=false']), edits.length);
});
