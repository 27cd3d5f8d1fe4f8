import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, sep } from 'node:path';
import { crc32, inflateRawSync } from 'node:zlib';

const END_OF_LIST = Buffer.from('PK\x05\x06', 'latin1');
const [ENTRY, HEADER] = [0x02014b50, 0x04034b50];
const NAMES_IN_UTF8 = 0x800;
const [STORED, DEFLATED] = [0, 8];

/** Writes the files of a plain zip archive into `folder`. */
export function unzip(archive: Buffer, folder: string): void {
  const end = archive.lastIndexOf(END_OF_LIST);
  if (end < 0) throw new Error('it is no zip archive');
  let at = archive.readUInt32LE(end + 16);
  for (let left = archive.readUInt16LE(end + 10); left > 0; left--) {
    if (archive.readUInt32LE(at) !== ENTRY) throw new Error('its list of files is damaged');
    const nameEnd = at + 46 + archive.readUInt16LE(at + 28);
    // Some of Windows' tools write their own separator.
    const name = archive.toString('utf8', at + 46, nameEnd).replaceAll('\\', '/');
    if (!name.endsWith('/')) {
      const path = join(folder, name);
      if (!path.startsWith(folder + sep)) throw new Error(`its file ${name} lies outside of it`);
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, contentOf(archive, at, name));
    }
    at = nameEnd + archive.readUInt16LE(at + 30) + archive.readUInt16LE(at + 32);
  }
}

function contentOf(archive: Buffer, entry: number, name: string): Buffer {
  const method = archive.readUInt16LE(entry + 10);
  const isEncrypted = archive.readUInt16LE(entry + 8) & 1;
  if (isEncrypted || (method !== STORED && method !== DEFLATED))
    throw new Error(`its file ${name} is encrypted, or not compressed with deflate`);
  const header = archive.readUInt32LE(entry + 42);
  const start = header + 30 + archive.readUInt16LE(header + 26) + archive.readUInt16LE(header + 28);
  const bytes = archive.subarray(start, start + archive.readUInt32LE(entry + 20));
  return method === STORED ? bytes : inflateRawSync(bytes);
}

/** A zip archive of files by name, without compression. */
export function zip(files: Record<string, string | Buffer>): Buffer {
  const bodies: Buffer[] = [];
  const entries: Buffer[] = [];
  for (const [path, text] of Object.entries(files)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(text)];
    const sizes = longs(crc32(bytes), bytes.length, bytes.length);
    const facts = [shorts(20, NAMES_IN_UTF8, STORED, 0, 0), sizes, shorts(name.length, 0)];
    entries.push(longs(ENTRY), shorts(20), ...facts, Buffer.alloc(10), longs(Buffer.concat(bodies).length), name);
    bodies.push(longs(HEADER), ...facts, name, bytes);
  }
  const [body, list, count] = [Buffer.concat(bodies), Buffer.concat(entries), Object.keys(files).length];
  return Buffer.concat([
    body,
    list,
    END_OF_LIST,
    shorts(0, 0, count, count),
    longs(list.length, body.length),
    shorts(0),
  ]);
}

function shorts(...values: number[]): Buffer {
  return Buffer.from(values.flatMap((value) => [value, value >>> 8]));
}

function longs(...values: number[]): Buffer {
  return shorts(...values.flatMap((value) => [value & 0xffff, value >>> 16]));
}
