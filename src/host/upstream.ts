import http, { type IncomingHttpHeaders, type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { Duplex } from 'node:stream';
import { basicAuthorization, hostnameOf, portOf } from '../process/ports.js';
import type { Ask, Reply } from './reply.js';

const HOP_BY_HOP = ['connection', 'keep-alive', 'proxy-connection', 'proxy-authorization', 'te', 'transfer-encoding'];
/** These would take the browser past the host. */
const BYPASSES = ['alt-svc', 'strict-transport-security'];
const MAX_HEADERS = 256 << 10;

/** The app's own server: the only place to which the host forwards. */
export class Upstream {
  readonly #client: typeof http | typeof https;
  readonly #agent: http.Agent;

  constructor(
    private readonly app: URL,
    private readonly extraHeaders: Record<string, string>,
    private readonly onFault: (fault: string) => void,
  ) {
    this.#client = app.protocol === 'https:' ? https : http;
    this.#agent = new this.#client.Agent({ keepAlive: true });
  }

  forward(ask: Ask): Promise<Reply> {
    const { request, url, signal } = ask;
    // Only what can be sent again may risk a kept connection, which the server could be closing.
    const repeatable =
      /^(GET|HEAD)$/.test(request.method ?? '') &&
      !request.headers['content-length'] &&
      !request.headers['transfer-encoding'];
    const fault = (error: NodeJS.ErrnoException): void => {
      if (!signal.aborted)
        this.onFault(
          `The app's server at ${this.app.origin} ${describeFault(error)} on ${request.method} ${url.pathname}`,
        );
    };
    return new Promise((resolve, reject) => {
      const attempt = (kept: boolean): void => {
        const headers = without(this.#headers(request, url), HOP_BY_HOP);
        if (request.headers['transfer-encoding']) headers['transfer-encoding'] = 'chunked';
        const outgoing = this.#client.request({
          ...this.#target(request),
          headers,
          agent: kept && this.#agent,
          signal,
        });
        let answered = false;
        outgoing.on('response', (response) => {
          answered = true;
          response.on('error', fault);
          const { statusCode: status = 502, statusMessage } = response;
          resolve({ status, statusMessage, headers: this.#answerHeaders(response, url), body: response });
        });
        outgoing.on('error', (error: NodeJS.ErrnoException) => {
          if (answered) return;
          if (outgoing.reusedSocket && error.code === 'ECONNRESET' && !signal.aborted) return attempt(false);
          fault(error);
          reject(error);
        });
        if (repeatable) outgoing.end();
        else request.pipe(outgoing);
      };
      attempt(repeatable);
    });
  }

  /** Joins the browser's WebSocket to the app's. */
  upgrade(request: IncomingMessage, url: URL, socket: Duplex, head: Buffer): void {
    const outgoing = this.#client.request({
      ...this.#target(request),
      headers: this.#headers(request, url),
      agent: false,
    });
    const writeHead = ({ statusCode, statusMessage, rawHeaders }: IncomingMessage): void => {
      const lines = rawHeaders.map((part, index) => (index % 2 ? `${part}\r\n` : `${part}: `)).join('');
      socket.write(`HTTP/1.1 ${statusCode} ${statusMessage}\r\n${lines}\r\n`, 'latin1');
    };
    outgoing.on('upgrade', (response, peer, peerHead) => {
      writeHead(response);
      socket.write(peerHead);
      peer.setNoDelay().write(head);
      peer
        .on('error', () => socket.destroy())
        .pipe(socket)
        .pipe(peer);
      socket.on('close', () => peer.destroy());
    });
    outgoing.on('response', (response) => {
      writeHead(response);
      socket.end();
    });
    outgoing.on('error', () => socket.destroy());
    socket.on('close', () => outgoing.destroy());
    outgoing.end();
  }

  close(): void {
    this.#agent.destroy();
  }

  #target({ method, url = '/' }: IncomingMessage): https.RequestOptions {
    // Development servers sign their own certificates.
    const path = url.replace(/^\w+:\/\/[^/]*/, '');
    return {
      host: hostnameOf(this.app),
      port: portOf(this.app),
      method,
      path,
      rejectUnauthorized: false,
      maxHeaderSize: MAX_HEADERS,
    };
  }

  #headers(request: IncomingMessage, url: URL): IncomingHttpHeaders {
    const authorization = basicAuthorization(this.app);
    const headers: IncomingHttpHeaders = {
      ...(authorization && { authorization }),
      ...request.headers,
      host: this.app.host,
      ...this.extraHeaders,
    };
    // A browser that uses the host's own address must still look to the app as if it came from the app.
    for (const name of ['origin', 'referer'] as const)
      headers[name] &&= swapOrigin(headers[name], url.origin, this.app.origin);
    // We must be able to unpack what comes back.
    headers['accept-encoding'] &&= String(headers['accept-encoding']).replace(/,\s*(zstd|dcb|dcz)\b/g, '');
    return without(headers, []);
  }

  #answerHeaders(response: IncomingMessage, url: URL): IncomingHttpHeaders {
    const headers = without(response.headers, [...HOP_BY_HOP, ...BYPASSES]);
    if (url.origin === this.app.origin) return headers;
    headers.location &&= swapOrigin(headers.location, this.app.origin, url.origin);
    headers['set-cookie'] &&= headers['set-cookie'].map((cookie) => cookie.replace(/;\s*domain=[^;]*/gi, ''));
    return headers;
  }
}

function describeFault({ code, message }: NodeJS.ErrnoException): string {
  if (code === 'ECONNREFUSED') return 'refused the connection';
  return code === 'ECONNRESET' || code === 'EPIPE' ? 'reset the connection' : `failed (${code ?? message})`;
}

function swapOrigin(url: string, from: string, to: string): string {
  return url === from || url.startsWith(`${from}/`) ? to + url.slice(from.length) : url;
}

function without(headers: IncomingHttpHeaders, names: string[]): IncomingHttpHeaders {
  return Object.fromEntries(
    Object.entries(headers).filter(([name, value]) => value !== undefined && !names.includes(name)),
  );
}
