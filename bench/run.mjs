// Prints each figure as a ratio within this run. Name parts to run only those; ROUNDS sets the number of rounds.
import { cpus } from 'node:os';

const PARTS = [
  'tracker',
  'overshoot',
  'steps',
  'cost',
  'suite',
  'probe',
  'node-only',
  'scale',
  'memory',
  'fast-forward',
];
const asked = process.argv.slice(2);
const unknown = asked.find((name) => !PARTS.includes(name));
if (unknown) throw new Error(`There is no part "${unknown}". Choose from ${PARTS.join(', ')}.`);

console.log(`${cpus().length} × ${cpus()[0].model}, Node ${process.version}`);
for (const name of asked.length > 0 ? asked : PARTS) await import(`./parts/${name}.mjs`);
