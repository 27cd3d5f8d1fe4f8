// The whole process, for 1,000 tests that start nothing.
import { fileURLToPath } from 'node:url';
import { project, start, startMocha } from '../../test/support/project.mjs';
import { BROWSER, contest, show, wallTime } from '../measure.mjs';

const TESTS = `describe('idle', () => { for (let index = 0; index < 1000; index++) it('test ' + index, () => { expect(S('h1').length).to.equal(1); }); });`;
const scripts = ['mocha/mocha.js', 'chai4/chai.js', 'jquery/dist/jquery.js']
  .map((path) => `<script src="../node_modules/${path}"></script>`)
  .join('');
const folder = project({
  'public/index.html': '<h1>App</h1>',
  'spec.js': TESTS,
  'page.html': `<h1>App</h1><div id="mocha"></div>${scripts}<script>mocha.setup('bdd'); var S = jQuery, expect = chai.expect; ${TESTS} mocha.run();</script>`,
});
const rival = fileURLToPath(new URL('../node_modules/mocha-headless-chrome/bin/start', import.meta.url));
const flags = BROWSER.args.flatMap((flag) => ['-a', flag.slice(2)]);

const times = await contest({
  specs: () => wallTime(() => startMocha(folder, ['spec.js', '--autowait-app=public'])),
  page: () => wallTime(() => startMocha(folder, ['page.html'])),
  rival: () => wallTime(() => start(folder, [rival, '-f', 'page.html', '-e', BROWSER.executablePath, ...flags])),
});
show('1,000 idle tests as page specs, beside mocha-headless-chrome', times.specs, times.rival, 1.25);
show('1,000 idle tests in a runner page, beside mocha-headless-chrome', times.page, times.rival, 1.25);
