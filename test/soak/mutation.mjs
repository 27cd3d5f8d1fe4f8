// Generated apps, broken and right: each must get its verdict, in any company. `npm run soak:mutation -- --apps=100`
import { parseArgs } from 'node:util';
import fc from 'fast-check';
import { generate, isRepaired, misjudged, verdictsOf } from '../support/mutation.mjs';

const text = (fallback) => ({ type: 'string', default: fallback });
const { values: options } = parseArgs({
  options: { browser: text('chrome'), apps: text('1000'), alone: text('20'), seed: text('1') },
});
const { browser } = options;
const seed = Number(options.seed);
const apps = generate(Number(options.apps), seed);
const [shuffled] = fc.sample(fc.shuffledSubarray(apps, { minLength: apps.length }), { numRuns: 1, seed });

const [strict, lenient] = await Promise.all([verdictsOf(shuffled, 'strict', browser), verdictsOf(apps, true, browser)]);
const wrong = [...misjudged(apps, strict, 'strict'), ...misjudged(apps, lenient, true)];
const passes = (failures) => failures.length === 0;
const repaired = apps.filter((app) => isRepaired(app) && passes(lenient[app.seed]));
const differing = [];
for (const app of apps.slice(0, Number(options.alone))) {
  const alone = await verdictsOf([app], 'strict', browser);
  if (String(alone[app.seed]) !== String(strict[app.seed])) differing.push(app);
}

for (const app of [...wrong, ...differing].slice(0, 20)) console.log(JSON.stringify(app));
console.log(
  `${browser}: ${options.apps} broken apps and as many right ones, by default and under strict: ${wrong.length} wrong verdicts. ` +
    `By default, a poller repaired ${repaired.length}. Of ${options.alone} that also ran alone, ${differing.length} differed.`,
);
process.exit(wrong.length + differing.length > 0 ? 1 : 0);
