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

test('a loop that a test leaves in its own window is not taken for an animation of that test', async () => {
  const folder = project({
    'public/index.html': html(''),
    'test/a.js': `const loops = {
        interval: (tick) => setInterval(tick, 10),
        chain: (tick) => { (function again() { setTimeout(() => { tick(); again(); }, 10); })(); },
      };
      for (const [name, loop] of Object.entries(loops)) it(name, (done) => {
        S('body');
        const place = document.body.appendChild(document.createElement('p'));
        let ticks = 0;
        loop(() => {
          place.textContent = ++ticks;
          // This keeps the wait going while the loop turns.
          if (ticks === 3) { place.animate({ opacity: 0 }, 200); done(); }
        });
      });`,
  });
  assertPasses(await mocha(folder, [APP, '--autowait-animation-limit=60000', '--autowait-timeout=3000']), 2);
});

test('a frame that could start work comes before a timer that is hurried or jumped to, as in real time', async () => {
  const folder = project({
    'public/index.html': html(''),
    'test/a.js': `for (const step of [it, it, it, before, before, before]) describe('round', () => {
      const seen = [];
      const place = document.body.appendChild(document.createElement('div'));
      const widen = (name) => () => { seen.push(name); place.style.width = seen.length + 'px'; };
      before(() => { S('body'); new ResizeObserver(() => seen.push('frame')).observe(place); });
      step('sets timers', () => {
        widen('step')();
        setTimeout(widen('first'), 600);
        setTimeout(widen('second'), 1200);
      });
      it('is in order', () => { expect(seen.join()).to.equal('frame,step,frame,first,frame,second,frame'); });
    });`,
  });
  assertPasses(await mocha(folder, [APP, '--autowait-fast-forward']), 9);
});
