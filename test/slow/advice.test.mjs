// What a failure tells the user to do is tested by doing it.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { LATE, LIMITS, PAGES, SPECS } from '../conformance/second-look-cases.mjs';
import { html, serve } from '../support/app.mjs';
import { assertPasses, fixture, mocha, project, withEnv } from '../support/project.mjs';

const QUICK = [...LIMITS, '--autowait-failure-screenshots=false'];
const NO_SECOND_LOOK = [...QUICK, '--autowait-second-look=false'];
const rulesIn = (text, setting) =>
  [...text.matchAll(new RegExp(`add (".*") to the "${setting}"`, 'g'))].flatMap(([, rules]) =>
    rules.slice(1, -1).split('" and "'),
  );

test("the rules in failures, and those at a run's end, make the first look enough", async () => {
  const names = Object.keys(LATE);
  const [folder, app] = [project({ 'test/a.js': SPECS.page }), withEnv(await serve(PAGES), { NAMES: names })];
  const failed = await mocha(folder, NO_SECOND_LOOK, app);
  const looked = await mocha(folder, [...QUICK, '--autowait-timeline=true'], app);
  assert.deepEqual([failed.passed, looked.passed.length], [[], names.length]);
  assert.match(failed.errors['stream is done'].message, /a stream that was still talking/);
  assert.match(
    readFileSync(join(folder, 'autowait-results/timeline.html'), 'utf8'),
    /"secondLook":"It needed timer 700/,
  );
  for (const rules of new Set(
    [failed.messages, looked.output].map((text) => [...new Set(rulesIn(text, 'waitFor'))].toSorted().join()),
  ))
    assertPasses(await mocha(folder, [...NO_SECOND_LOOK, `--autowait-wait-for=${rules}`], app), names.length);
});

test('the rule for work that never ends leaves the rest of its bundle waited for', async () => {
  const pages = {
    '/': '<button id="go"></button><p id="out"></p><script src="/bundle.js?v=1"></script>',
    '/bundle.js': `go.onclick=()=>{fetch("/?hang").catch(()=>{});setTimeout(()=>{out.textContent="done"},150)}`,
  };
  const home = pages['/'];
  pages['/'] = ({ url }, response) => url.includes('hang') || response.setHeader('content-type', 'text/html').end(home);
  const spec = `before(() => S('#go').click()); it('is done', () => expect(S('#out').text()).to.equal('done'));`;
  const [folder, app] = [project({ 'test/a.js': spec }), await serve(pages)];
  const args = [...NO_SECOND_LOOK, '--autowait-timeout=1000'];
  const rules = rulesIn((await mocha(folder, args, app)).messages, 'ignore');
  assert.match(rules.join(), /^site:bundle\.js\*:1:\d+$/);
  assertPasses(await mocha(folder, [...args, `--autowait-ignore=${rules}`], app), 1);
});

test('a failure names work under way, work that a navigation cut off, and a selector that matched nothing', async () => {
  const spec = fixture('advice/causes.js');
  const page = html(
    '<button id="save"></button><button id="leave"></button><p></p>',
    `save.onclick = () => fetch('/slow?wait=200'); leave.onclick = () => { fetch('/never?draft'); location.href = '/?next'; };`,
  );
  const { errors, passed } = await mocha(project({ 'test/a.js': spec }), QUICK, await serve({ '/': page }));
  assert.match(
    errors['acts and asserts'].message,
    /Still under way.*await settled\(\).*\n {2}- request GET \S+wait=200/,
  );
  assert.match(errors['leaving fails'].message, /Cut off by a navigation:\n {2}- request GET \/never\?draft/);
  assert.match(errors['typo fails'].message, /Matched nothing.*\n {2}- S\("#svae"\)\.click\(\)/);
  assert.deepEqual(passed, ['typo passes']);
});
