import { setMaxListeners } from 'node:events';
import type { Duplex } from 'node:stream';
import { Http1 } from './http1.js';
import { Http2 } from './http2.js';
import type { Outgoing } from './outgoing.js';
import type { Reply } from './reply.js';
import type { Connection, UpstreamConnector } from './upstream-connector.js';

/** Talks to the app's server as a browser would: in HTTP/2 if that is on offer, and over kept connections. */
export class Client {
  readonly #connections = new Set<Connection>();
  readonly #closing = new AbortController();
  #idle: Http1[] = [];
  #http2: Http2 | undefined;
  #isHttp2: Promise<boolean> | undefined;

  constructor(private readonly connector: UpstreamConnector) {
    setMaxListeners(0, this.#closing.signal);
  }

  /** False also while the server is down. */
  async speaksHttp2(): Promise<boolean> {
    if (this.connector.url.protocol !== 'https:') return false;
    this.#isHttp2 ??= this.#connect().then((connection) => {
      if (connection instanceof Http1) this.#idle.push(connection);
      return connection instanceof Http2;
    });
    return this.#isHttp2.catch(() => {
      this.#isHttp2 = undefined;
      return false;
    });
  }

  async send(outgoing: Outgoing): Promise<Reply> {
    const repeatable = /^(GET|HEAD)$/.test(outgoing.method) && !outgoing.body;
    const kept = this.#takeKept();
    // Only what can be sent again may risk a kept HTTP/1 connection, which the server could be closing.
    if (kept instanceof Http1 && !repeatable) kept.close();
    else if (kept) {
      try {
        outgoing.signal.throwIfAborted();
        return await kept.send(outgoing);
      } catch (error) {
        const wasStale = kept instanceof Http1 ? !kept.wasAnswered : !kept.isOpen;
        if (!wasStale || !repeatable || outgoing.signal.aborted) throw error;
      }
    }
    const fresh = await this.#connect();
    if (outgoing.signal.aborted && fresh instanceof Http1) fresh.close();
    outgoing.signal.throwIfAborted();
    return fresh.send(outgoing);
  }

  async upgrade(outgoing: Outgoing): Promise<[Reply, Duplex]> {
    if (await this.speaksHttp2()) {
      const shared = this.#http2?.isOpen ? this.#http2 : await this.#connect();
      if (shared instanceof Http1 || (await shared.carriesWebSockets())) return shared.upgrade(outgoing);
    }
    return this.#http1(await this.#open(['http/1.1'])).upgrade(outgoing);
  }

  close(): void {
    this.#closing.abort();
    this.#http2?.close();
    for (const { socket } of this.#connections) socket.destroy();
  }

  #takeKept(): Http1 | Http2 | undefined {
    if (this.#http2?.isOpen) return this.#http2;
    this.#idle = this.#idle.filter((connection) => connection.isIdle);
    return this.#idle.pop();
  }

  async #connect(): Promise<Http1 | Http2> {
    const connection = await this.#open(['h2', 'http/1.1']);
    if (connection.protocol !== 'h2') return this.#http1(connection);
    // Another request may have connected meanwhile.
    if (this.#http2?.isOpen) connection.socket.destroy();
    else this.#http2 = new Http2(this.connector.url, connection.socket);
    return this.#http2;
  }

  #http1(connection: Connection): Http1 {
    return new Http1(connection, (idle) => this.#idle.push(idle));
  }

  async #open(protocols: string[]): Promise<Connection> {
    const connection = await this.connector.open(protocols, this.#closing.signal);
    this.#connections.add(connection);
    connection.socket.on('close', () => this.#connections.delete(connection));
    return connection;
  }
}
