// The time in the steps, with ten times the tests and with ten times the DOM.
import { html } from '../../test/support/app.mjs';
import { assertPasses, mocha, project } from '../../test/support/project.mjs';
import { contest, show } from '../measure.mjs';

function contender(tests, elements, step) {
  const folder = project({
    'public/index.html': html(`<p id="out"></p><div>${'<div><b>row</b></div>'.repeat(elements / 2)}</div>`),
    'test/a.js': `let began;
      before(() => { began = performance.now(); });
      after(() => console.log('TIME', performance.now() - began));
      for (let index = 0; index < ${tests}; index++) it('test', () => { ${step}; });`,
  });
  return async () => {
    const run = await mocha(folder, ['--autowait-app=public']);
    assertPasses(run, tests);
    return Number(/TIME (\S+)/.exec(run.stdout)[1]);
  };
}

const [read, change] = [`S('#out').text()`, `S('#out').attr('title', index)`];
const times = await contest({
  tests: contender(1000, 2000, read),
  moreTests: contender(10_000, 2000, read),
  dom: contender(100, 2000, change),
  moreDom: contender(100, 20_000, change),
});
show('10,000 tests, beside 1,000', times.moreTests, times.tests, 10);
show('Steps that change a page of 20,000 elements, beside one of 2,000', times.moreDom, times.dom, 10);
