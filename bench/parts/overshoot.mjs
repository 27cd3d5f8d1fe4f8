// From the end of the app's work to the moment at which the test goes on.
import { chromium, expect } from '@playwright/test';
import { html, serve } from '../../test/support/app.mjs';
import { mocha, project } from '../../test/support/project.mjs';
import { BROWSER, contest, median, puppeteer, show } from '../measure.mjs';

const WORK = [50, 130, 240, 370, 520, 680, 830, 1000];
const app = await serve({
  '/': html(
    '<button id="go">Go</button><p id="out"></p>',
    `var work = ${JSON.stringify(WORK)};
    go.onclick = async () => { const wait = work.shift(); await fetch('/slow?wait=' + wait).then((r) => r.json()); out.textContent = wait; out.title = Date.now(); };`,
  ),
});
const folder = project({
  'test/a.js': `for (const wait of ${JSON.stringify(WORK)}) describe('work', () => {
    before(() => S('#go').click());
    it('is done', () => { console.log('OVER', Date.now() - S('#out').attr('title')); expect(S('#out').text()).to.equal(String(wait)); });
  });`,
});

const rival = (open, waitFor) => async () => {
  const browser = await open();
  const page = await browser.newPage();
  await page.goto(app.url);
  const times = [];
  for (const wait of WORK) {
    await page.click('#go');
    await waitFor(page, wait);
    times.push(Date.now() - (await page.evaluate('out.title')));
  }
  await browser.close();
  return times;
};

const contenders = {
  autowait: async () => (await mocha(folder, [], app)).stdout.match(/(?<=OVER )\d+/g).map(Number),
  playwright: rival(
    () => chromium.launch(BROWSER),
    (page, wait) => expect(page.locator('#out')).toHaveText(String(wait)),
  ),
  everyFrame: rival(
    () => chromium.launch(BROWSER),
    (page, wait) => page.waitForFunction(`out.textContent === '${wait}'`),
  ),
  puppeteer: rival(puppeteer, (page) => page.waitForNetworkIdle()),
};
const all = await contest(contenders, 1, (numbers) => numbers);
const times = Object.fromEntries(Object.entries(all).map(([name, numbers]) => [name, median(numbers)]));
show("Overshoot, beside Playwright's toHaveText", times.autowait, times.playwright, 1 / 4);
show("Overshoot, beside Puppeteer's waitForNetworkIdle", times.autowait, times.puppeteer, 1 / 20);
show("Overshoot, beside Playwright's waitForFunction, written by hand", times.autowait, times.everyFrame);
// A poller's overshoot depends on where its polls fall.
for (const [name, numbers] of Object.entries(all))
  console.log(`  ${name}: from ${Math.min(...numbers)} to ${Math.max(...numbers)} ms`);
