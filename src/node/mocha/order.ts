/** Which files run, and in what order. */
import { relative, resolve } from 'node:path';
import type { MochaOptions, Suite } from '../../core/steps/mocha.js';
import { shuffled } from '../../core/text/hash.js';
import type { Settings } from '../settings/types.js';

/** The files of this shard. Those of `--file` set up the others, and stay ahead in each. */
export function chooseFiles(files: string[], { file = [] }: MochaOptions, { shard }: Settings): string[] {
  if (!shard) return files;
  const setUps = files.filter((path) => file.some((given) => resolve(given) === resolve(path)));
  const specs = files.filter((path) => !setUps.includes(path));
  const edge = (index: number): number => Math.ceil((specs.length * index) / shard.count);
  return [...setUps, ...specs.slice(edge(shard.index - 1), edge(shard.index))];
}

export function shuffleFiles(files: string[], seed: number | undefined): string[] {
  return seed === undefined ? files : shuffled(files, seed, nameOf);
}

/** Reorders the files, and the top-level suites of each. They have loaded in the usual order. */
export function shuffleSuites(suite: Suite, seed: number): void {
  const byTitle = shuffled(suite.suites, seed, ({ title }) => title);
  suite.suites = shuffled(byTitle, seed, ({ file }) => nameOf(file));
  // A suite with no file is that of a browser.
  for (const inner of suite.suites) if (inner.root || !inner.file) shuffleSuites(inner, seed);
}

/** A file's path from the project's folder, the same on every system. */
export function nameOf(path = ''): string {
  return relative('.', path).replaceAll('\\', '/');
}
