import type { IncomingHttpHeaders, IncomingMessage } from 'node:http';
import { type Duplex, Readable } from 'node:stream';
import { basicAuthorization } from '../process/ports.js';
import { Client } from './client.js';
import type { Outgoing } from './outgoing.js';
import { readableEncodings } from './encodings.js';
import { fieldsOf, headText, without } from './headers.js';
import type { HostRequest, BrowserRequest, Reply } from './reply.js';
import type { UpstreamConnector } from './upstream-connector.js';

const HOP_BY_HOP = ['connection', 'keep-alive', 'proxy-connection', 'proxy-authorization', 'te', 'transfer-encoding'];
/** These would take the browser past the host. */
const BYPASSES = ['alt-svc', 'strict-transport-security'];

/** The app's own server: the only place to which the host forwards. */
export class Upstream {
  readonly #app: URL;
  readonly #client: Client;

  constructor(
    connector: UpstreamConnector,
    private readonly extraHeaders: Record<string, string>,
    private readonly onFault: (fault: string) => void,
  ) {
    this.#app = connector.url;
    this.#client = new Client(connector);
  }

  speaksHttp2(): Promise<boolean> {
    return this.#client.speaksHttp2();
  }

  async forward(ask: HostRequest): Promise<Reply> {
    const { request, url, signal } = ask;
    const fault = (error: NodeJS.ErrnoException): void => {
      if (!signal.aborted)
        this.onFault(
          `The app's server at ${this.#app.origin} ${describeFault(error)} on ${request.method} ${url.pathname}`,
        );
    };
    const outgoing = this.#outgoing(request, url, signal);
    const headers = without(outgoing.headers, HOP_BY_HOP);
    // Only what a script fetches for itself is sure to pass unchanged.
    if (ask.navigates || headers['sec-fetch-dest'] !== 'empty')
      headers['accept-encoding'] &&= readableEncodings(headers['accept-encoding']);
    try {
      const reply = await this.#client.send({ ...outgoing, headers, body: hasBody(request) ? request : undefined });
      if (reply.body instanceof Readable) reply.body.on('error', fault);
      return { ...reply, headers: this.#answerHeaders(reply.headers, url) };
    } catch (error) {
      fault(error as Error);
      throw error;
    }
  }

  /** Joins the browser's WebSocket to the app's. */
  upgrade(request: IncomingMessage, url: URL, socket: Duplex, head: Buffer): void {
    const hangUp = new AbortController();
    socket.on('close', () => hangUp.abort());
    this.#client.upgrade(this.#outgoing(request, url, hangUp.signal)).then(
      ([{ status, statusMessage, headers }, peer]) => {
        socket.write(headText(`HTTP/1.1 ${status} ${statusMessage}`, headers));
        if (status !== 101 || socket.destroyed) {
          socket.end();
          peer.destroy();
          return;
        }
        peer.on('error', () => socket.destroy()).on('close', () => socket.end());
        peer.write(head);
        peer.pipe(socket).pipe(peer);
      },
      () => socket.destroy(),
    );
  }

  close(): void {
    this.#client.close();
  }

  #outgoing(request: BrowserRequest, url: URL, signal: AbortSignal): Outgoing {
    const authorization = basicAuthorization(this.#app);
    const headers: IncomingHttpHeaders = {
      ...(authorization && { authorization }),
      ...request.headers,
      host: this.#app.host,
      ...this.extraHeaders,
    };
    // A browser that uses the host's own address must still look to the app as if it came from the app.
    for (const name of ['origin', 'referer'] as const)
      headers[name] &&= swapOrigin(headers[name], url.origin, this.#app.origin);
    return {
      method: request.method ?? 'GET',
      path: (request.url ?? '/').replace(/^\w+:\/\/[^/]*/, ''),
      headers: without(headers, []),
      spelling: [...Object.keys(this.extraHeaders), ...fieldsOf(request.rawHeaders).map(([name]) => name)],
      signal,
    };
  }

  #answerHeaders(given: IncomingHttpHeaders, url: URL): IncomingHttpHeaders {
    const headers = without(given, [...HOP_BY_HOP, ...BYPASSES]);
    if (url.origin === this.#app.origin) return headers;
    headers.location &&= swapOrigin(headers.location, this.#app.origin, url.origin);
    headers['set-cookie'] &&= headers['set-cookie'].map((cookie) => cookie.replace(/;\s*domain=[^;]*/gi, ''));
    return headers;
  }
}

function hasBody(request: BrowserRequest): boolean {
  if ('stream' in request) return !request.stream.endAfterHeaders;
  return 'content-length' in request.headers || 'transfer-encoding' in request.headers;
}

function describeFault({ code, message }: NodeJS.ErrnoException): string {
  if (code === 'ECONNREFUSED') return 'refused the connection';
  return code === 'ECONNRESET' || code === 'EPIPE' ? 'reset the connection' : `failed (${code ?? message})`;
}

function swapOrigin(url: string, from: string, to: string): string {
  return url === from || url.startsWith(`${from}/`) ? to + url.slice(from.length) : url;
}
