// The whole process, for 1,000 tests that need no waiting.
import { fileURLToPath } from 'node:url';
import { project, start, startMocha } from '../../test/support/project.mjs';
import { BROWSER, contest, show, wallTime } from '../measure.mjs';

const thousand = (body) => `for (let index = 0; index < 1000; index++) it('test ' + index, () => { ${body} });`;
const SUITES = [
  ['start nothing', thousand(`expect(S('h1').length).to.equal(1);`)],
  [
    'change the page, with two hooks each',
    `beforeEach(() => { S('h1').html('<ul></ul>'); });
    afterEach(() => { S('h1').empty(); });
    ${thousand(`S('h1 ul').append('<li>'); expect(S('h1 li').length).to.equal(1);`)}`,
  ],
];
const scripts = ['mocha/mocha.js', 'chai4/chai.js', 'jquery/dist/jquery.js']
  .map((path) => `<script src="../node_modules/${path}"></script>`)
  .join('');
const rival = fileURLToPath(new URL('../node_modules/mocha-headless-chrome/bin/start', import.meta.url));
const flags = BROWSER.args.flatMap((flag) => ['-a', flag.slice(2)]);

for (const [what, body] of SUITES) {
  const tests = `describe('suite', () => { ${body} });`;
  const folder = project({
    'public/index.html': '<h1>App</h1>',
    'spec.js': tests,
    'page.html': `<h1>App</h1><div id="mocha"></div>${scripts}<script>mocha.setup('bdd'); var S = jQuery, expect = chai.expect; ${tests} mocha.run();</script>`,
  });
  const times = await contest({
    specs: () => wallTime(() => startMocha(folder, ['spec.js', '--autowait-app=public'])),
    page: () => wallTime(() => startMocha(folder, ['page.html'])),
    rival: () => wallTime(() => start(folder, [rival, '-f', 'page.html', '-e', BROWSER.executablePath, ...flags])),
  });
  show(`1,000 tests that ${what}, as page specs, beside mocha-headless-chrome`, times.specs, times.rival);
  show('The same in a runner page', times.page, times.rival);
}
