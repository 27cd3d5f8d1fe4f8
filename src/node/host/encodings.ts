import { pipeline, Readable, type Transform } from 'node:stream';
import zlib from 'node:zlib';
import { listOf } from './headers.js';

/** Browsers show what there is of a body whose compression lacks its end. */
const LENIENT = { finishFlush: zlib.constants.Z_SYNC_FLUSH };
/** From Node 22.15. */
const createZstdDecompress = Reflect.get(zlib, 'createZstdDecompress') as (() => Transform) | undefined;

const UNPACKERS = new Map<string, (start: Buffer) => Transform>([
  ['gzip', () => zlib.createUnzip(LENIENT)],
  ['x-gzip', () => zlib.createUnzip(LENIENT)],
  // Many servers leave out the wrapper that "deflate" should have.
  ['deflate', (start) => (isWrapped(start) ? zlib.createUnzip(LENIENT) : zlib.createInflateRaw(LENIENT))],
  ['br', () => zlib.createBrotliDecompress({ finishFlush: zlib.constants.BROTLI_OPERATION_FLUSH })],
  ...(createZstdDecompress ? [['zstd', () => createZstdDecompress()] as const] : []),
]);

export function through(source: Readable, transform: Transform): Readable {
  // A failure destroys `transform`, whose reader deals with it.
  return pipeline(source, transform, () => {});
}

/** An `Accept-Encoding` header, less what we could not unpack. */
export function readableEncodings(accepted: string | string[]): string {
  return listOf(accepted)
    .filter((name) => UNPACKERS.has(name) || !/^(zstd|dcb|dcz)\b/.test(name))
    .join(', ');
}

/** Like a browser, this passes over names that are no compression, such as "none" or "UTF-8". */
export function unpack(body: Readable, contentEncoding: string | undefined): Readable {
  return listOf(contentEncoding).reduceRight((packed, name) => {
    const create = UNPACKERS.get(name);
    return create ? Readable.from(unpackWith(packed, create), { objectMode: false }) : packed;
  }, body);
}

async function* unpackWith(packed: Readable, create: (start: Buffer) => Transform): AsyncGenerator<Buffer> {
  const chunks = packed[Symbol.asyncIterator]();
  let start = Buffer.alloc(0);
  while (start.length < 2) {
    const { done, value } = await chunks.next();
    if (done) return;
    start = Buffer.concat([start, value]);
  }
  const unpacker = create(start);
  unpacker.write(start);
  yield* through(Readable.from(chunks), unpacker);
}

function isWrapped(start: Buffer): boolean {
  const mark = start.readUInt16BE();
  return mark === 0x1f8b || ((mark & 0x0f00) === 0x0800 && mark % 31 === 0);
}
