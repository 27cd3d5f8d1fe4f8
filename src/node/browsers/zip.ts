import { isUtf8 } from 'node:buffer';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';

/** Few runs need it, so it is loaded late. */
const fflate = (): typeof import('fflate') => require('fflate') as typeof import('fflate');

/** Writes the files of a zip archive into `folder`. */
export function unzip(base64: string, folder: string): void {
  for (const [entry, bytes] of Object.entries(fflate().unzipSync(Buffer.from(base64, 'base64')))) {
    // Some of Windows' tools write their own separator.
    const name = decodeName(entry).replaceAll('\\', '/');
    if (name.endsWith('/')) continue;
    const path = join(folder, name);
    if (!path.startsWith(folder + sep)) throw new Error(`its file ${name} lies outside of it`);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, bytes);
  }
}

/** Many tools write names in UTF-8 without saying so, and those come out as Latin-1. */
function decodeName(name: string): string {
  const bytes = Buffer.from(name, 'latin1');
  return bytes.toString('latin1') === name && isUtf8(bytes) ? bytes.toString() : name;
}

/** A zip archive of files by name, in base64, as WebDriver takes it. */
export function zip(files: Record<string, Buffer>): string {
  return Buffer.from(fflate().zipSync(files, { level: 0 })).toString('base64');
}
