import { createHash } from 'node:crypto';
import type { ClientHttp2Session, ClientHttp2Stream, OutgoingHttpHeaders } from 'node:http2';
import type { Socket } from 'node:net';
import { type Duplex, Readable } from 'node:stream';
import type { Outgoing } from './outgoing.js';
import { collect, fieldsOf, MAX_HEADERS, without } from './headers.js';
import type { Reply } from './reply.js';
import { cutShort } from './socket-reader.js';

const CANCEL = 8;
/** From RFC 6455. */
const WEBSOCKET_GUID = '258EAFA5-E914-47DA-95CA-C5AB0DC85B11';
const NOT_IN_HTTP2 = ['host', 'connection', 'upgrade', 'http2-settings', 'sec-websocket-key'];

/** Node's own limits are far below a browser's. */
export const HTTP2_LIMITS = {
  maxSessionMemory: 4096,
  maxHeaderListPairs: 4096,
  maxSendHeaderBlockLength: MAX_HEADERS,
  settings: { maxHeaderListSize: MAX_HEADERS, initialWindowSize: 1 << 20, enablePush: false },
};

/** One HTTP/2 connection to the app's server. */
export class Http2 {
  readonly #session: ClientHttp2Session;
  readonly #greeted: Promise<unknown>;

  constructor(app: URL, socket: Socket) {
    const { connect } = require('node:http2') as typeof import('node:http2');
    this.#session = connect(app.origin, { ...HTTP2_LIMITS, createConnection: () => socket });
    // Each stream hears of the failure too.
    this.#session.on('error', () => this.close());
    this.#greeted = new Promise((resolve) => this.#session.once('remoteSettings', resolve).once('close', resolve));
  }

  get isOpen(): boolean {
    return !this.#session.closed && !this.#session.destroyed;
  }

  async carriesWebSockets(): Promise<boolean> {
    await this.#greeted;
    return this.isOpen && this.#session.remoteSettings.enableConnectProtocol === true;
  }

  async send(outgoing: Outgoing): Promise<Reply> {
    const { method, body, signal } = outgoing;
    const stream = this.#open(outgoing, { ':method': method }, !body);
    const cancel = (): void => stream.close(CANCEL);
    signal.addEventListener('abort', cancel);
    body?.pipe(stream);
    // What the server does not want must still be taken from the browser.
    const drain = (): unknown => body?.unpipe(stream).resume();
    stream.on('aborted', drain).on('close', drain);
    async function* read(): AsyncGenerator<Buffer> {
      yield* stream.iterator({ destroyOnReturn: false });
      if (stream.rstCode) throw cutShort();
      signal.removeEventListener('abort', cancel);
    }
    return { ...(await headOf(stream)), body: Readable.from(read(), { objectMode: false }) };
  }

  /** Opens a WebSocket as RFC 8441 says, and gives the answer that an HTTP/1 server would have given. */
  async upgrade(outgoing: Outgoing): Promise<[Reply, Duplex]> {
    const stream = this.#open(outgoing, { ':method': 'CONNECT', ':protocol': 'websocket' }, false);
    outgoing.signal.addEventListener('abort', () => stream.close(CANCEL));
    const head = await headOf(stream);
    if (head.status !== 200) return [head, stream];
    const accept = createHash('sha1').update(`${outgoing.headers['sec-websocket-key']}${WEBSOCKET_GUID}`);
    const handshake = { connection: 'Upgrade', upgrade: 'websocket', 'sec-websocket-accept': accept.digest('base64') };
    return [{ status: 101, statusMessage: 'Switching Protocols', headers: { ...head.headers, ...handshake } }, stream];
  }

  close(): void {
    this.#session.destroy();
  }

  #open({ path, headers }: Outgoing, verb: OutgoingHttpHeaders, endStream: boolean): ClientHttp2Stream {
    const target = { ':scheme': 'https', ':authority': headers.host, ':path': path };
    return this.#session.request({ ...verb, ...target, ...without(headers, NOT_IN_HTTP2) }, { endStream });
  }
}

async function headOf(stream: ClientHttp2Stream): Promise<Reply> {
  const [status, raw] = await new Promise<[number, string[]]>((resolve, reject) => {
    stream.on('error', reject).on('close', () => reject(cutShort()));
    stream.on('response', (headers: OutgoingHttpHeaders, _flags: number, lines: string[] = []) =>
      resolve([Number(headers[':status']), lines]),
    );
  });
  return { status, statusMessage: '', headers: collect(fieldsOf(raw)) };
}
