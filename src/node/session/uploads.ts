import { readFileSync, realpathSync, statSync } from 'node:fs';
import { basename, relative, resolve } from 'node:path';
import { lookup } from 'mrmime';
import { HANDOVER_KEY, type NodeCalls } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import type { WebDriver } from '../browsers/webdriver.js';
import { zip } from '../browsers/zip.js';
import { isInside } from '../host/files.js';

const TAKE = `const key = Symbol.for("${HANDOVER_KEY}"), taken = window[key]; delete window[key]; return taken;`;

function fileAt(path: string): string {
  const file = resolve(path);
  if (statSync(file, { throwIfNoEntry: false })?.isFile() && !file.includes('\n')) return file;
  throw new AutowaitError(`There is no file to upload at ${file}. A path starts from the project's folder.`);
}

/** Gives the files to the input that the page has handed over. A remote browser first gets a copy of each. */
export async function upload(driver: WebDriver, paths: string[], isRemote: boolean): Promise<void> {
  const files = paths.map(fileAt);
  const copy = (file: string): Promise<string> =>
    driver.send('POST', '/se/file', { file: zip({ [basename(file)]: readFileSync(file) }) });
  // A bare driver has no such command, and is most likely on this machine.
  const copyOrKeep = (file: string): Promise<string> =>
    copy(file).catch((error: { code?: string }) =>
      /^unknown (command|method)/.test(error.code ?? '') ? file : Promise.reject(error),
    );
  const text = (isRemote ? await Promise.all(files.map(copyOrKeep)) : files).join('\n');
  try {
    for (;;) {
      const [element, isFrame] = await driver.execute<[Record<string, string>, boolean]>(TAKE);
      if (!isFrame) return await driver.send('POST', `/element/${Object.values(element)[0]}/value`, { text });
      await driver.send('POST', '/frame', { id: element });
    }
  } finally {
    await driver.send('POST', '/frame', { id: null });
  }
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
