import type { Duplex } from 'node:stream';

const MAX_QUEUED = 1 << 20;
const MAX_LINE = 256 << 10;

export function cutShort(): Error {
  return Object.assign(new Error('the connection was closed'), { code: 'ECONNRESET' });
}

/** Reads a connection piece by piece. Unlike a stream, it still gives what had arrived when the connection failed. */
export class SocketReader {
  /** How many bytes have arrived. */
  received = 0;
  error: Error | undefined;
  #queue: Buffer[] = [];
  #queued = 0;
  #hasEnded = false;
  #wake: (() => void) | undefined;

  constructor(readonly socket: Duplex) {
    socket.on('data', this.#onData).on('end', this.#onEnd).on('close', this.#onEnd).on('error', this.#onEnd);
    socket.resume();
  }

  get isIdle(): boolean {
    return !this.#hasEnded && this.#queued === 0 && this.socket.writable;
  }

  /** Up to `most` bytes, or nothing at the end. */
  async read(most = Infinity): Promise<Buffer | undefined> {
    while (this.#queue.length === 0 && !this.#hasEnded) {
      this.socket.resume();
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
    }
    const chunk = this.#queue.shift();
    if (!chunk) return undefined;
    this.#queued -= chunk.length;
    this.#putBack(chunk.subarray(most));
    return chunk.subarray(0, most);
  }

  /** The next line, with one character for each byte, or nothing at the end. A bare line feed ends it too. */
  async line(): Promise<string | undefined> {
    let text = '';
    for (let chunk = await this.read(); chunk; chunk = await this.read()) {
      const end = chunk.indexOf('\n');
      if (end >= 0) {
        this.#putBack(chunk.subarray(end + 1));
        return (text + chunk.toString('latin1', 0, end)).replace(/\r$/, '');
      }
      text += chunk.toString('latin1');
      if (text.length > MAX_LINE) throw new Error('a line of its answer has no end');
    }
    return text || undefined;
  }

  /** Gives the connection back, paused, with what has not been read. */
  release(): Duplex {
    this.socket.off('data', this.#onData).pause();
    if (!this.socket.readableEnded) this.socket.unshift(Buffer.concat(this.#queue));
    return this.socket;
  }

  #putBack(rest: Buffer): void {
    if (rest.length > 0) this.#queue.unshift(rest);
    this.#queued += rest.length;
  }

  readonly #onData = (chunk: Buffer): void => {
    this.#queue.push(chunk);
    this.#queued += chunk.length;
    this.received += chunk.length;
    if (this.#queued > MAX_QUEUED) this.socket.pause();
    this.#wake?.();
  };

  readonly #onEnd = (error?: unknown): void => {
    if (error instanceof Error && !this.#hasEnded) this.error = error;
    this.#hasEnded = true;
    this.#wake?.();
  };
}
