/** Reads an HTTP/1 answer by the rules of browsers. Node's parser refuses much that they accept, even when lenient. */
import type { IncomingHttpHeaders } from 'node:http';
import { collect, type Field, listOf, MAX_HEADERS } from './headers.js';
import { cutShort, type SocketReader } from './socket-reader.js';

const STATUS_LINE = /^.{0,4}?HTTP(?:\s*\/\s*(\d+(?:\.\d+)?))?\S*(?:[ \t]+(\d+)?[ \t]*(.*))?$/is;

export interface Head {
  status: number;
  statusMessage: string;
  headers: IncomingHttpHeaders;
  /** Whether the server means to keep the connection. */
  persists: boolean;
}

/** The head of the final answer, or of a switch of protocols. */
export async function readHead(reader: SocketReader): Promise<Head> {
  let first = await reader.line();
  while (first === '') first = await reader.line();
  if (first === undefined) throw reader.error ?? cutShort();
  const [line, version, code = '200', message = ''] = STATUS_LINE.exec(first) ?? [];
  const status = Number(code);
  if (!line || status < 100 || status > 999) throw new Error('its answer is not HTTP');
  const headers = collect(await readFields(reader));
  if (status < 200 && status !== 101) return readHead(reader);
  const connection = listOf(headers.connection);
  const persists = Number(version) >= 1.1 ? !connection.includes('close') : connection.includes('keep-alive');
  if (isChunked(headers)) delete headers['content-length'];
  return { status, statusMessage: message.replace(/[ \t]+$/, ''), headers, persists };
}

async function readFields(reader: SocketReader): Promise<Field[]> {
  const lines: string[] = [];
  let size = 0;
  for (let line = await reader.line(); line; line = await reader.line()) {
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

export async function* readBody(
  reader: SocketReader,
  { status, headers }: Head,
  method: string,
): AsyncGenerator<Buffer> {
  if (method === 'HEAD' || [204, 205, 304].includes(status)) return;
  if (isChunked(headers)) return yield* readChunks(reader);
  if (headers['content-length']) return yield* readExactly(reader, Number(headers['content-length']));
  for (let chunk = await reader.read(); chunk; chunk = await reader.read()) yield chunk;
  // A server that closes on an upload which it has not read causes a reset, though its answer is whole.
  if (reader.error && method === 'GET') throw reader.error;
}

async function* readExactly(reader: SocketReader, length: number): AsyncGenerator<Buffer> {
  for (let left = length; left > 0;) {
    const chunk = await reader.read(left);
    if (!chunk) throw reader.error ?? cutShort();
    left -= chunk.length;
    yield chunk;
  }
}

async function* readChunks(reader: SocketReader): AsyncGenerator<Buffer> {
  for (;;) {
    const line = await reader.line();
    if (line === undefined) throw reader.error ?? cutShort();
    if (!/^[\da-f]+[ \t]*(;|$)/i.test(line)) throw new Error('a chunk of its answer has no size');
    const size = Number.parseInt(line, 16);
    if (size === 0) break;
    yield* readExactly(reader, size);
    if (await reader.line()) throw new Error('a chunk of its answer is longer than it says');
  }
  // No page can see trailers.
  await readFields(reader);
}
