// Fails if an import, of a type too, points up this list or from one side to the other. oxlint finds circles of files.
import { readdirSync, readFileSync } from 'node:fs';
import { posix } from 'node:path';

const under = (top, folders) => folders.split(' ').map((folder) => `${top}/${folder}`);
const CORE = under('core', 'steps explain html protocol text');
const HELPERS = ['helpers', ...under('helpers', 'user page dom')];
const SIDES = [
  [
    ...under('web', 'entries viewer page-specs runner-pages helpers harness'),
    ...HELPERS,
    'web/probe',
    ...under('web/probe', 'shims trackers engine ledger rules work platform'),
    ...CORE,
  ],
  [
    '.',
    ...under(
      'node',
      'init serve mocha hunt attach drivers session report specs browsers host routing settings process',
    ),
    ...HELPERS,
    ...CORE,
  ],
];

function problemsOf(file) {
  const from = posix.dirname(file);
  const side = SIDES.find((folders) => folders.includes(from));
  if (!side) return [`src/${file}: its folder is not listed in scripts/layers.mjs`];
  const allowed = side.slice(side.indexOf(from));
  return [...readFileSync(`src/${file}`, 'utf8').matchAll(/(?:from |import ?\(?)'(\.[^']*)'/g)]
    .map(([, path]) => posix.dirname(posix.join(from, path)))
    .filter((to) => !allowed.includes(to))
    .map((to) => `src/${file}: ${from} may not import from ${to}`);
}

const problems = readdirSync('src', { recursive: true })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => file.endsWith('.ts') && !file.endsWith('.d.ts'))
  .flatMap(problemsOf);
for (const problem of problems) console.error(problem);
process.exit(problems.length > 0 ? 1 : 0);
