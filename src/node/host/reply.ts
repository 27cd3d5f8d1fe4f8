import type { IncomingHttpHeaders, IncomingMessage, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import { pipeline, Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { unpack } from './encodings.js';
import { sendable, without } from './headers.js';

export type BrowserRequest = IncomingMessage | Http2ServerRequest;
export type BrowserResponse = ServerResponse | Http2ServerResponse;

/** A request, with the URL that the browser believes it is asking for. */
export interface HostRequest {
  request: BrowserRequest;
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

export function navigates({ headers }: BrowserRequest): boolean {
  if (headers['sec-fetch-mode']) return headers['sec-fetch-mode'] === 'navigate';
  // Browsers send the header above only to secure origins.
  return !headers['x-requested-with'] && /^text\/html,application\/xhtml\+xml,.*;q=/.test(headers.accept ?? '');
}

/** False only for a frame's navigation, which browsers tell only secure origins of. */
export function mayBeTop({ headers }: BrowserRequest): boolean {
  return !String(headers['sec-fetch-dest']).endsWith('frame');
}

/** Whether the browser asks ahead of time, for a page that it may never show. */
export function isSpeculative({ headers }: BrowserRequest): boolean {
  return /prefetch/.test(String(headers['sec-purpose'] ?? headers.purpose ?? headers['x-moz']));
}

/** The body as a stream with no compression, for a reply that is about to change. */
export function openBody(reply: Reply): Readable {
  const { body = '', headers } = reply;
  const encoding = headers['content-encoding'] ?? '';
  for (const name of ['content-encoding', 'content-length', 'etag', 'last-modified']) delete headers[name];
  return unpack(body instanceof Readable ? body : Readable.from([Buffer.from(body)]), encoding);
}

export async function changeBody(reply: Reply, change: (bytes: Buffer) => Buffer | Promise<Buffer>): Promise<void> {
  reply.body = await change(await buffer(openBody(reply)));
}

export function send(reply: Reply, response: BrowserResponse): void {
  const { body = '' } = reply;
  writeHead(reply, response);
  // A failure on either side destroys the other, as it would with no host between them.
  if (body instanceof Readable) pipeline(body, response, () => {});
  else response.end(Buffer.from(body));
}

function writeHead({ status, statusMessage, headers, body }: Reply, response: BrowserResponse): void {
  const isWhole = body !== undefined && !(body instanceof Readable);
  const length = isWhole ? String(Buffer.byteLength(body)) : headers['content-length'];
  // Node garbles a Content-Disposition that follows Content-Length.
  const ordered = { ...without(headers, ['content-length']), ...(length && { 'content-length': length }) };
  response.sendDate = false;
  if ('stream' in response) {
    response.writeHead(status, without(ordered, ['upgrade', 'http2-settings']));
    return;
  }
  response.writeHead(status, statusMessage && sendable(statusMessage), ordered);
  // The app sees a response when its headers come, however late its body is. `flushHeaders` would send them as UTF-8.
  if (body instanceof Readable) response.write('', 'latin1');
}
