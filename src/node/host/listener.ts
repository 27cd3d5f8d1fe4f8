import { createServer as createHttpServer, type IncomingMessage } from 'node:http';
import { createServer, type Server, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { createServer as createTlsServer, type SecureContextOptions, type TLSSocket } from 'node:tls';
import { listen, TLS_HANDSHAKE } from '../process/ports.js';
import { MAX_HEADERS } from './headers.js';
import { HTTP2_LIMITS } from './http2.js';
import type { BrowserRequest, BrowserResponse } from './reply.js';

export interface Routes {
  request(request: BrowserRequest, response: BrowserResponse): void;
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
  /** Whether a browser that uses us as its proxy may open a tunnel to `host:port`. */
  tunnels(authority: string): boolean;
  /** Whether to offer HTTP/2. It lifts the browser's limit of six requests at a time, so it must match the app. */
  offersHttp2(): Promise<boolean>;
}

/** One port that speaks HTTP and HTTPS, directly or as a proxy: browsers differ in how they can be sent here. */
export class Listener {
  readonly #sockets = new Set<Duplex>();
  readonly #server: Server;
  readonly #http = createHttpServer({ requestTimeout: 0, keepAliveTimeout: 0, maxHeaderSize: MAX_HEADERS });
  #http2: Server | undefined;
  #certificate: Promise<SecureContextOptions> | undefined;

  constructor(private readonly routes: Routes) {
    this.#server = createServer({ noDelay: true }, (socket) => {
      this.#sockets.add(socket);
      socket.on('close', () => this.#sockets.delete(socket)).on('error', () => socket.destroy());
      this.#sniff(socket);
    });
    this.#http.on('request', routes.request).on('upgrade', routes.upgrade);
    this.#http.on('connect', (request, socket: Socket) => {
      if (!routes.tunnels(request.url ?? '')) return void socket.end('HTTP/1.1 403 Forbidden\r\n\r\n');
      socket.write('HTTP/1.1 200 Connection Established\r\n\r\n');
      this.#sniff(socket);
    });
  }

  listen(host: string, port: number): Promise<number> {
    return listen(this.#server, host, port);
  }

  close(): void {
    this.#server.close();
    for (const socket of this.#sockets) socket.destroy();
  }

  #sniff(socket: Socket): void {
    socket.once('data', (first: Buffer) => {
      socket.pause().unshift(first);
      if (first[0] !== TLS_HANDSHAKE) {
        this.#http.emit('connection', socket);
        return void socket.resume();
      }
      this.#secure(socket).catch(() => socket.destroy());
    });
    socket.resume();
  }

  async #secure(socket: Socket): Promise<void> {
    this.#certificate ??= selfSigned();
    const [certificate, offersHttp2] = await Promise.all([this.#certificate, this.routes.offersHttp2()]);
    const ALPNProtocols = offersHttp2 ? ['h2', 'http/1.1'] : ['http/1.1'];
    const server = createTlsServer({ ...certificate, ALPNProtocols }, (secure) => this.#accept(secure));
    if (!socket.destroyed) server.emit('connection', socket);
  }

  /** Our HTTP/2 offers no WebSockets, so browsers open those over HTTP/1. */
  #accept(secure: TLSSocket): void {
    secure.on('error', () => secure.destroy());
    if (secure.alpnProtocol !== 'h2') {
      this.#http.emit('connection', secure);
      return;
    }
    const http2 = require('node:http2') as typeof import('node:http2');
    this.#http2 ??= http2.createServer(HTTP2_LIMITS, this.routes.request);
    this.#http2.emit('connection', secure);
  }
}

async function selfSigned(): Promise<SecureContextOptions> {
  const { generate } = await import('selfsigned');
  const pair = await generate([{ name: 'commonName', value: 'autowait' }], { keyType: 'ec', algorithm: 'sha256' });
  return { key: pair.private, cert: pair.cert };
}
