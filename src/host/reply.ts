import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import { pipeline, Readable, type Transform } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { constants, createBrotliDecompress, createUnzip } from 'node:zlib';

/** A request, with the URL that the browser believes it is asking for. */
export interface Ask {
  request: IncomingMessage;
  url: URL;
  /** Whether the answer is to become a page. */
  navigates: boolean;
  /** Fires if the browser hangs up. */
  signal: AbortSignal;
}

/** An answer from disk or from the app, on its way to the browser. */
export interface Reply {
  status: number;
  statusMessage?: string | undefined;
  headers: IncomingHttpHeaders;
  body?: Readable | Buffer | string | undefined;
  /** The file that it came from. */
  file?: string;
}

export function plain(status: number, text: string): Reply {
  return {
    status,
    headers: { 'content-type': 'text/plain; charset=utf-8', 'x-content-type-options': 'nosniff' },
    body: `${text}\n`,
  };
}

export function navigates({ headers }: IncomingMessage): boolean {
  if (headers['sec-fetch-mode']) return headers['sec-fetch-mode'] === 'navigate';
  // Browsers send the header above only to secure origins.
  return !headers['x-requested-with'] && /^text\/html, ?application\/xhtml/.test(headers.accept ?? '');
}

/** False only for a frame's navigation, which browsers tell only secure origins of. */
export function mayBeTop({ headers }: IncomingMessage): boolean {
  return !String(headers['sec-fetch-dest']).endsWith('frame');
}

export function through(source: Readable, transform: Transform): Readable {
  // A failure destroys `transform`, whose reader deals with it.
  return pipeline(source, transform, () => {});
}

/** The body as a stream with no compression, for a reply that is about to change. */
export function openBody(reply: Reply): Readable {
  const { body = '', headers } = reply;
  const encoding = headers['content-encoding'] ?? '';
  for (const name of ['content-encoding', 'content-length', 'etag', 'last-modified']) delete headers[name];
  const stream = body instanceof Readable ? body : Readable.from([Buffer.from(body)]);
  if (/gzip|deflate/i.test(encoding)) return through(stream, createUnzip({ finishFlush: constants.Z_SYNC_FLUSH }));
  return /^br$/i.test(encoding) ? through(stream, createBrotliDecompress()) : stream;
}

export async function changeBody(reply: Reply, change: (bytes: Buffer) => Buffer | Promise<Buffer>): Promise<void> {
  reply.body = await change(await buffer(openBody(reply)));
}

export function send({ status, statusMessage, headers, body }: Reply, response: ServerResponse): void {
  const present = Object.entries(headers).filter(([, value]) => value !== undefined);
  if (statusMessage) response.statusMessage = statusMessage;
  if (!(body instanceof Readable)) {
    response.statusCode = status;
    for (const [name, value] of present) response.setHeader(name, value as string);
    return void response.end(body);
  }
  response.writeHead(status, Object.fromEntries(present));
  // The app sees a response when its headers come, however late its body is.
  if (body.readableLength === 0) response.flushHeaders();
  // A failure on either side destroys the other, as it would with no host between them.
  pipeline(body, response, () => {});
}
