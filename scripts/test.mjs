// Runs the files of the suite that is named on the command line, several at a time.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const filesIn = (folder) =>
  readdirSync(`test/${folder}`)
    .filter((name) => name.endsWith('.test.mjs'))
    .map((name) => ({ file: `test/${folder}/${name}` }));
const conformance = (browser) => filesIn('conformance').map(({ file }) => ({ file, browser }));

/** The conformance files that Chrome runs in the quick suite. The slow one has the rest. */
const isQuick = ({ file }) =>
  /\/(clock|helpers|input|runner-pages|second-look|settling-page|stubs|ways-in)\./.test(file);
/** These take minutes, mostly asleep. Started last, they would leave the machine idle at the end. */
const isLong = ({ file }) => /settling|browsers\/attach|hunt-|whole-suite|e2e\/(mocha|settings)/.test(file);

const SUITES = {
  quick: [...filesIn('unit'), ...conformance('chrome').filter(isQuick), ...filesIn('e2e')],
  slow: [...conformance('chrome').filter((job) => !isQuick(job)), ...filesIn('slow')],
  browsers: [...filesIn('browsers'), ...conformance('firefox'), ...conformance('webkit')],
};

/** A browser test sleeps about half of the time. */
const AT_ONCE = Number(process.env.JOBS ?? 2 * availableParallelism());
const TIME_LIMIT = 15 * 60_000;
const COUNT = /^ℹ (tests|suites|pass|fail|cancelled|skipped|todo|duration_ms) (.*)\n/gm;

const totals = { tests: 0, pass: 0, fail: 0, skipped: 0 };
const failed = [];

async function run({ file, browser }) {
  const began = Date.now();
  const env = { ...process.env, TEST_BROWSER: browser };
  const child = spawn(process.execPath, ['--test-reporter=spec', file], { env, timeout: TIME_LIMIT });
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.setEncoding('utf8').on('data', (text) => (output += text));
  const [code, signal] = await once(child, 'close');

  const counts = Object.fromEntries([...output.matchAll(COUNT)].map(([, name, count]) => [name, Number(count)]));
  for (const name of Object.keys(totals)) totals[name] += counts[name] ?? 0;
  const title = `${browser ? `TEST_BROWSER=${browser} ` : ''}node --test ${file}`;
  if (code !== 0) failed.push(signal ? `${title} (ended by ${signal})` : title);
  else if (!counts.tests) failed.push(`${title} (it ran no test)`);
  console.log(`${title} (${Math.round((Date.now() - began) / 1000)} s)\n${output.replace(COUNT, '')}`);
}

const queue = SUITES[process.argv[2]]?.toSorted((one, other) => isLong(other) - isLong(one));
if (!queue || !(AT_ONCE >= 1)) {
  console.error(`Usage: [JOBS=<files at a time>] node scripts/test.mjs ${Object.keys(SUITES).join('|')}`);
  process.exit(1);
}
await Promise.all(
  Array.from({ length: AT_ONCE }, async () => {
    while (queue.length > 0) await run(queue.shift());
  }),
);
for (const [name, count] of Object.entries(totals)) console.log(`ℹ ${name} ${count}`);
console.log(`ℹ duration_ms ${Math.round(performance.now())}`);
if (failed.length > 0) {
  console.log(`\nThese failed:\n${failed.join('\n')}`);
  process.exitCode = 1;
}
