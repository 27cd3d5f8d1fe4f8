import { connect, type Socket } from 'node:net';
import { setTimeout } from '../process/time.js';
import { WebDriverError } from './webdriver.js';

/** An error as Marionette tells it, which is also how WebDriver does. */
export interface Failure {
  error: string;
  message: string;
  stacktrace?: string;
  data?: unknown;
}

type Answer = [kind: 1, id: number, error: Failure | null, result: unknown];

export class MarionetteError extends WebDriverError {
  constructor(readonly failure: Failure) {
    super(failure.error, failure.message);
  }
}

/** Long enough for the rest of a click whose first event began a navigation. */
const LAST_CHANCE = 100;

/** Firefox's own protocol for WebDriver commands: JSON, each message after its length and a colon. */
export class Marionette {
  readonly #socket: Socket;
  readonly #open = new Map<number, { name: string; answer(answer: Answer): void }>();
  readonly #greeted: Promise<unknown>;
  #chunks: Buffer[] = [];
  #size = 0;
  #needed = 0;
  #lastId = 0;

  constructor(port: number) {
    this.#socket = connect({ port, host: '127.0.0.1', noDelay: true });
    this.#greeted = new Promise((resolve) => this.#socket.once('data', resolve).once('close', resolve));
    this.#socket.on('data', (chunk: Buffer) => this.#read(chunk)).on('error', () => this.close());
    this.#socket.on('close', () => {
      for (const { answer } of this.#open.values()) answer([1, 0, GONE, null]);
    });
  }

  /** A name without a prefix is one of WebDriver's own commands. */
  async send(name: string, parameters: object = {}): Promise<unknown> {
    await this.#greeted;
    const id = ++this.#lastId;
    const json = JSON.stringify([0, id, name.includes(':') ? name : `WebDriver:${name}`, parameters]);
    const [, , error, result] = await new Promise<Answer>((resolve) => {
      if (this.#socket.destroyed) return resolve([1, id, GONE, null]);
      this.#open.set(id, { name, answer: resolve });
      this.#socket.write(`${Buffer.byteLength(json)}:${json}`);
    });
    this.#open.delete(id);
    if (error) throw new MarionetteError(error);
    return result;
  }

  /** Takes the open commands of these names as done, unless Firefox answers them in a moment. */
  release(names: string[]): void {
    for (const [id, { name, answer }] of this.#open)
      if (names.includes(name)) setTimeout(() => answer([1, id, null, null]), LAST_CHANCE).unref();
  }

  close(): void {
    this.#socket.destroy();
  }

  #read(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#size += chunk.length;
    while (this.#size > 0 && this.#size >= this.#needed) {
      const bytes = Buffer.concat(this.#chunks);
      const start = bytes.indexOf(':') + 1;
      this.#needed = start ? start + Number(bytes.toString('latin1', 0, start - 1)) : bytes.length + 1;
      if (bytes.length < this.#needed) return;
      const answer = JSON.parse(bytes.toString('utf8', start, this.#needed)) as Answer;
      this.#open.get(answer[1])?.answer(answer);
      this.#chunks = [bytes.subarray(this.#needed)];
      this.#size -= this.#needed;
      this.#needed = 0;
    }
  }
}

const GONE = { error: 'invalid session id', message: 'Firefox closed its connection' };
