import { readdirSync, statSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import picomatch from 'picomatch';
import { AutowaitError } from '../../core/text/errors.js';
import { SCRIPT } from './hints.js';

/** The files that a file's name, a folder's name or a glob stands for. */
export function lookUpSpecs(pattern: string): string[] {
  const stats = statSync(pattern, { throwIfNoEntry: false });
  if (stats?.isFile()) return [resolve(pattern)];
  const folder = stats ? pattern : picomatch.scan(pattern).base || '.';
  const matches = stats ? (file: string): boolean => SCRIPT.test(file) : picomatch(pattern.replace(/^\.\//, ''));
  const files = walk(folder).filter((file) => matches(file.replaceAll('\\', '/')));
  if (files.length === 0)
    throw new AutowaitError(`Found no specs at "${relative('.', pattern)}". Name a file, a folder or a glob.`);
  return files.toSorted().map((file) => resolve(file));
}

function walk(folder: string): string[] {
  if (!statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return [];
  return readdirSync(folder, { withFileTypes: true })
    .filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')
    .flatMap((entry) => (entry.isDirectory() ? walk(join(folder, entry.name)) : [join(folder, entry.name)]));
}
