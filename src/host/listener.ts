import { createServer as createHttpServer, type IncomingMessage, type ServerResponse } from 'node:http';
import { createServer, type Server, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { createSecureContext, type SecureContext, TLSSocket } from 'node:tls';
import { listen } from '../process/ports.js';

const TLS_HANDSHAKE = 0x16;

export interface Routes {
  request(request: IncomingMessage, response: ServerResponse): void;
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
  /** Whether a browser that uses us as its proxy may open a tunnel to `host:port`. */
  tunnels(authority: string): boolean;
}

/** One port that speaks HTTP and HTTPS, directly or as a proxy: browsers differ in how they can be sent here. */
export class Listener {
  readonly #sockets = new Set<Duplex>();
  readonly #server: Server;
  readonly #http = createHttpServer({ requestTimeout: 0, keepAliveTimeout: 0, maxHeaderSize: 256 << 10 });
  #context: Promise<SecureContext> | undefined;

  constructor(routes: Routes) {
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
      (this.#context ??= selfSigned()).then(
        (secureContext) => {
          const secure = new TLSSocket(socket, { isServer: true, secureContext });
          this.#http.emit(
            'connection',
            secure.on('error', () => secure.destroy()),
          );
        },
        () => socket.destroy(),
      );
    });
    socket.resume();
  }
}

async function selfSigned(): Promise<SecureContext> {
  const { generate } = await import('selfsigned');
  const pair = await generate([{ name: 'commonName', value: 'autowait' }], { keyType: 'ec', algorithm: 'sha256' });
  return createSecureContext({ key: pair.private, cert: pair.cert });
}
