// Peak memory, with ten times the steps. Mocha's own objects for the tests are the same in both runs.
import { assertPasses, mocha, project } from '../../test/support/project.mjs';
import { html } from '../../test/support/app.mjs';
import { contest, median, show } from '../measure.mjs';

const APP = html(
  '<button></button><p></p>',
  `document.querySelector('button').onclick = () => setTimeout(() => { document.querySelector('p').innerHTML = '<b>' + Math.random(); });
  setInterval(() => { document.title = Date.now(); }, 600);`,
);
const capabilities = { 'goog:chromeOptions': { args: ['--enable-precise-memory-info', '--js-flags=--expose-gc'] } };

const contender = (steps) => {
  const folder = project({
    'public/index.html': APP,
    'peak.cjs': `process.on('exit', () => console.log('NODE', process.resourceUsage().maxRSS / 1024));`,
    'test/a.js': `let peak = 0;
      after(() => console.log('PAGE', peak / 2 ** 20));
      for (let index = 1; index <= 10000; index++) it(index > ${steps} ? 'left out' : 'step', () => {
        S('button')[0].click();
        if (index % 500) return;
        gc();
        peak = Math.max(peak, performance.memory.usedJSHeapSize);
      });`,
  });
  return async () => {
    const args = ['--require=./peak.cjs', '--fgrep=step', '--autowait-app=public'];
    const run = await mocha(folder, args, { env: { AUTOWAIT_CAPABILITIES: JSON.stringify(capabilities) } });
    assertPasses(run, steps);
    return { node: Number(/NODE (\S+)/.exec(run.stdout)[1]), page: Number(/PAGE (\S+)/.exec(run.stdout)[1]) };
  };
};
const medians = (runs) => ({ node: median(runs.map(({ node }) => node)), page: median(runs.map(({ page }) => page)) });
const { few, many } = await contest({ few: contender(1000), many: contender(10_000) }, 1, medians);
show("Peak memory of Mocha's process over 10,000 steps, beside 1,000", many.node, few.node, 1.25, 'MB');
show("The page's live heap over 10,000 steps, beside 1,000", many.page, few.page, 1.25, 'MB');
