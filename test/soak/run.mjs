// Many steps on busy cores: none may come early, and none may hang. `npm run soak -- --browser=webkit --steps=1000`
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { serve } from '../support/app.mjs';
import { mocha, project } from '../support/project.mjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: options } = parseArgs({
  options: {
    browser: text('chrome,firefox,webkit'),
    steps: text('10000'),
    seed: text('1'),
    busy: text(String(availableParallelism())),
  },
});

const app = await serve({
  '/': `<!doctype html><button id="go">Go</button><p id="out"></p><div id="box">box</div>
    <p id="drawn"></p><p id="polled"></p><p id="again"></p><script src="/app.js"></script>`,
  '/app.js': readFileSync(new URL('app.js', import.meta.url), 'utf8'),
});

// A round is two steps: a hook that clicks, and a test that reads. Every tenth click is a real one.
const rounds = Math.ceil(options.steps / 2);
const spec = `import { user } from 'autowait/page';
  for (let seed = ${options.seed}; seed < ${Number(options.seed) + rounds}; seed++) describe('seed ' + seed, () => {
    before(() => { S('#go').val(seed); return seed % 10 ? void S('#go')[0].click() : user.click('#go'); });
    it('has ended', () => expect(S('#out').text()).to.equal('ended ' + seed));
  });`;

const hogs = Array.from({ length: options.busy }, () => spawn(process.execPath, ['-e', 'for (;;);']));
process.on('exit', () => hogs.forEach((hog) => hog.kill()));
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

let wrong = 0;
for (const browser of options.browser.split(',')) {
  const flags = [`browser=${browser}`, 'second-look=false', 'failure-screenshots=false'];
  const { stats, failures, output } = await mocha(
    project({ 'test/soak.js': spec }),
    flags.map((flag) => `--autowait-${flag}`),
    app,
  );
  const hung = failures.filter(({ err }) => /did not settle|froze/.test(err.message)).length;
  for (const { fullTitle, err } of failures.slice(0, 5)) console.log(`${fullTitle}: ${err.message}`);
  if (output) console.log(output.trim());
  console.log(
    `${browser}: ${2 * rounds} steps in ${Math.round(stats.duration / 1000)} s, ${failures.length - hung} early, ${hung} hung`,
  );
  wrong += rounds - (stats.passes ?? 0);
}
process.exit(wrong > 0 ? 1 : 0);
