/** Reads an HTTP/1 answer by the rules of browsers. Node's parser refuses much that they accept, even when lenient. */
import type { IncomingHttpHeaders } from 'node:http';
import { collect, type Field, listOf, MAX_HEADERS } from './headers.js';
import { cutShort, type Wire } from './socket-reader.js';

const STATUS_LINE = /^.{0,4}?HTTP(?:\s*\/\s*(\d+(?:\.\d+)?))?\S*(?:[ \t]+(\d+)?[ \t]*(.*))?$/is;

export interface Head {
  status: number;
  statusMessage: string;
  headers: IncomingHttpHeaders;
  /** Whether the server means to keep the connection. */
  persists: boolean;
}

/** The head of the final answer, or of a switch of protocols. */
export async function readHead(wire: Wire): Promise<Head> {
  let first = await wire.line();
  while (first === '') first = await wire.line();
  if (first === undefined) throw wire.error ?? cutShort();
  const [line, version, code = '200', message = ''] = STATUS_LINE.exec(first) ?? [];
  const status = Number(code);
  if (!line || status < 100 || status > 999) throw new Error('its answer is not HTTP');
  const headers = collect(await readFields(wire));
  if (status < 200 && status !== 101) return readHead(wire);
  const connection = listOf(headers.connection);
  const persists = Number(version) >= 1.1 ? !connection.includes('close') : connection.includes('keep-alive');
  if (isChunked(headers)) delete headers['content-length'];
  return { status, statusMessage: message.replace(/[ \t]+$/, ''), headers, persists };
}

async function readFields(wire: Wire): Promise<Field[]> {
  const lines: string[] = [];
  let size = 0;
  for (let line = await wire.line(); line; line = await wire.line()) {
    size += line.length;
    if (size > MAX_HEADERS) throw new Error('its headers are too large');
    const continues = /^[ \t]/.test(line) && lines.length > 0;
    lines.push(continues ? `${lines.pop()} ${line.replace(/^[ \t]+/, '')}` : line);
  }
  return lines.flatMap((line): Field[] => {
    const colon = line.indexOf(':');
    return colon < 0 ? [] : [[line.slice(0, colon), line.slice(colon + 1)]];
  });
}

function isChunked(headers: IncomingHttpHeaders): boolean {
  return listOf(headers['transfer-encoding']).includes('chunked');
}

export async function* readBody(wire: Wire, { status, headers }: Head, method: string): AsyncGenerator<Buffer> {
  if (method === 'HEAD' || [204, 205, 304].includes(status)) return;
  if (isChunked(headers)) return yield* readChunks(wire);
  if (headers['content-length']) return yield* readExactly(wire, Number(headers['content-length']));
  for (let chunk = await wire.read(); chunk; chunk = await wire.read()) yield chunk;
  // A server that closes on an upload which it has not read causes a reset, though its answer is whole.
  if (wire.error && method === 'GET') throw wire.error;
}

async function* readExactly(wire: Wire, length: number): AsyncGenerator<Buffer> {
  for (let left = length; left > 0;) {
    const chunk = await wire.read(left);
    if (!chunk) throw wire.error ?? cutShort();
    left -= chunk.length;
    yield chunk;
  }
}

async function* readChunks(wire: Wire): AsyncGenerator<Buffer> {
  for (;;) {
    const line = await wire.line();
    if (line === undefined) throw wire.error ?? cutShort();
    if (!/^[\da-f]+[ \t]*(;|$)/i.test(line)) throw new Error('a chunk of its answer has no size');
    const size = Number.parseInt(line, 16);
    if (size === 0) break;
    yield* readExactly(wire, size);
    if (await wire.line()) throw new Error('a chunk of its answer is longer than it says');
  }
  // No page can see trailers.
  await readFields(wire);
}
