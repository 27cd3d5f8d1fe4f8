import { existsSync, lstatSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { isInside } from '../host/files.js';
import { AutowaitError } from '../../core/text/errors.js';
import type { Browser } from '../browsers/browser.js';
import { within } from '../process/time.js';

/** The file for a screenshot that a test named. */
export function screenshotPath(name: unknown): string {
  if (typeof name !== 'string' || !name.trim() || name.includes('\0'))
    throw new AutowaitError('A screenshot needs a name, such as "shots/start".');
  const path = resolve(name.replace(/(\.png)?$/i, '.png'));
  let existing = path;
  while (!lstatSync(existing, { throwIfNoEntry: false })) existing = dirname(existing);
  // A link inside the project may point out of it.
  if (existsSync(existing) && isInside(realpathSync('.'), realpathSync(existing))) return path;
  throw new AutowaitError(
    `The screenshot "${name}" would be saved outside the project's folder. Give it a name inside ${process.cwd()}.`,
  );
}

/** Gives the path from the project's folder. */
export function save(path: string, png: Buffer): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, png);
  return relative('.', path);
}

/** A file name that is safe everywhere, and the same in each run. */
export function failurePath(output: string, title: string, identity: number): string {
  const slug = title
    .normalize('NFKD')
    .replace(/[^\p{L}\p{N}]+/gu, '-')
    .slice(0, 60)
    .replace(/^-|-$/g, '')
    .toLowerCase();
  return join(output, `${slug}-${Math.floor(identity * 36 ** 5).toString(36)}.png`);
}

/** Takes the pictures of a browser that is not ours. */
export function cameraOf(take: () => Promise<Buffer>): Pick<Browser, 'screenshot'> {
  const screenshot = (timeout = 30_000): Promise<Buffer> =>
    within(timeout, take(), () => {
      throw new Error(`no answer in ${timeout} ms`);
    });
  return { screenshot };
}
