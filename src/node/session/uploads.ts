import { readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, relative, resolve } from 'node:path';
import { lookup } from 'mrmime';
import type { NodeCalls } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import { isInside } from '../host/files.js';

export function fileAt(path: string): string {
  const file = resolve(path);
  if (statSync(file, { throwIfNoEntry: false })?.isFile() && !file.includes('\n')) return file;
  throw new AutowaitError(`There is no file to upload at ${file}. A path starts from the project's folder.`);
}

/** For `autowait serve`, which hands out only what is the project's own. */
export function readFiles(paths: string[]): ReturnType<NodeCalls['readFiles']> {
  return paths.map(fileAt).map((file) => {
    const real = realpathSync(file);
    if (!isInside(process.cwd(), real) || /(^|[\\/])\./.test(relative('.', real)))
      throw new AutowaitError(
        `autowait serve uploads no hidden file, and none from outside the project: ${file}. Use mocha for this test.`,
      );
    return { name: basename(file), type: lookup(file) ?? '', base64: readFileSync(file, 'base64') };
  });
}
