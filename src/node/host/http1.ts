import type { Socket } from 'node:net';
import { type Duplex, Readable } from 'node:stream';
import type { Outgoing } from './outgoing.js';
import { headText } from './headers.js';
import { type Head, readBody, readHead } from './http1-answer.js';
import type { Reply } from './reply.js';
import type { Connection } from './upstream-connector.js';
import { SocketReader } from './socket-reader.js';

/** One HTTP/1 connection to the app's server. */
export class Http1 {
  readonly #reader: SocketReader;
  /** Whether any of the last request's answer has come. */
  wasAnswered = false;

  constructor(
    private readonly connection: Connection,
    private readonly onIdle: (connection: Http1) => void,
  ) {
    outliveFailedWrites(connection.socket);
    this.#reader = new SocketReader(connection.socket);
  }

  get isIdle(): boolean {
    return this.#reader.isIdle;
  }

  async send(outgoing: Outgoing): Promise<Reply> {
    const { method, body, signal } = outgoing;
    const isChunked = body !== undefined && outgoing.headers['content-length'] === undefined;
    const close = (): void => this.close();
    signal.addEventListener('abort', close);
    const answer = this.#ask(outgoing, {
      connection: 'keep-alive',
      ...(isChunked && { 'transfer-encoding': 'chunked' }),
    });
    const sent = body && this.#upload(body, isChunked).catch(close);
    const head = await answer;
    const finish = async (): Promise<void> => {
      signal.removeEventListener('abort', close);
      // A server may answer first and read afterwards.
      await sent;
      if (head.persists && this.isIdle) this.onIdle(this);
      else this.connection.socket.end();
    };
    const reader = this.#reader;
    async function* read(): AsyncGenerator<Buffer> {
      let left = Number(head.headers['content-length']);
      for await (const chunk of readBody(reader, head, method)) {
        left -= chunk.length;
        // With the last byte the browser has it all, and may hang up before we are asked for more.
        if (left === 0) void finish();
        yield chunk;
        if (left === 0) return;
      }
      void finish();
    }
    const { status, statusMessage, headers } = head;
    return { status, statusMessage, headers, body: Readable.from(read(), { objectMode: false }).on('error', close) };
  }

  /** Asks for another protocol, and gives up the connection to it. */
  async upgrade(outgoing: Outgoing): Promise<[Head, Duplex]> {
    outgoing.signal.addEventListener('abort', () => this.close());
    return [await this.#ask(outgoing, {}), this.#reader.release()];
  }

  close(): void {
    this.connection.socket.destroy();
  }

  async #ask({ method, path, headers, spelling }: Outgoing, framing: Record<string, string>): Promise<Head> {
    const { socket, proxy } = this.connection;
    const before = this.#reader.received;
    // Some servers know a header only as browsers spell it.
    const spelled = Object.entries({ host: headers.host, ...framing, ...headers, ...proxy?.headers }).map(
      ([name, value]) => [spelling.find((written) => written.toLowerCase() === name) ?? name, value],
    );
    socket.write(headText(`${method} ${proxy?.origin ?? ''}${path} HTTP/1.1`, Object.fromEntries(spelled)));
    try {
      return await readHead(this.#reader);
    } catch (error) {
      this.close();
      throw error;
    } finally {
      this.wasAnswered = this.#reader.received > before;
    }
  }

  /** Reads the body to its end even if the server does not, since Chrome looks at no answer until it has sent it all. */
  async #upload(body: Readable, isChunked: boolean): Promise<void> {
    for await (const chunk of body.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
      if (isChunked) await this.#write(`${chunk.length.toString(16)}\r\n`);
      await this.#write(chunk);
      if (isChunked) await this.#write('\r\n');
    }
    if (isChunked) await this.#write('0\r\n\r\n');
  }

  async #write(bytes: Buffer | string): Promise<void> {
    const { socket } = this.connection;
    if (socket.writable) await new Promise((resolve) => socket.write(bytes, resolve));
  }
}

/** Node destroys a socket at a failed write, and with it the unread answer of a server that refused an upload. */
function outliveFailedWrites(socket: Socket): void {
  const { _write: write, _writev: writeMany } = socket;
  Object.assign(socket, {
    _write: (chunk, encoding, done) => write.call(socket, chunk, encoding, () => done()),
    _writev: (chunks, done) => writeMany?.call(socket, chunks, () => done()),
  } satisfies Partial<Socket>);
}
