import { messageOf } from '../text/errors.js';

type Request<Call> = Call extends (request: infer Type) => unknown ? Type : never;
type Reply<Call> = Call extends (request: never) => infer Type ? Type : never;

export type Handlers<Calls> = {
  [Name in keyof Calls]?: (request: Request<Calls[Name]>) => Reply<Calls[Name]> | Promise<Reply<Calls[Name]>>;
};

interface Message {
  /** Absent where no answer is wanted. */
  id?: number;
  call?: string;
  value?: unknown;
  error?: string;
}

// A test may stub these.
const { parse, stringify } = JSON;

/** Calls in both directions over one channel of text messages. */
export class Rpc<Theirs, Ours> {
  readonly #open = new Map<number, [resolve: (value: never) => void, reject: (error: Error) => void]>();
  #lastId = 0;
  #closed: Error | undefined;

  constructor(
    private readonly send: (text: string) => void,
    readonly handlers: Handlers<Ours>,
    /** Gets the error of a call whose sender waits for no answer. */
    private readonly onError: (error: unknown) => void,
  ) {}

  get busy(): boolean {
    return this.#open.size > 0;
  }

  call<Name extends keyof Theirs & string>(call: Name, value: Request<Theirs[Name]>): Promise<Reply<Theirs[Name]>> {
    return new Promise((resolve, reject) => {
      if (this.#closed) return reject(this.#closed);
      this.#open.set(++this.#lastId, [resolve, reject]);
      this.#write({ id: this.#lastId, call, value });
    });
  }

  tell<Name extends keyof Theirs & string>(call: Name, value: Request<Theirs[Name]>): void {
    this.#write({ call, value });
  }

  receive(text: string): void {
    const message = parse(text) as Message;
    if (message.call !== undefined) return void this.#answer(message);
    const [resolve, reject] = this.#open.get(message.id ?? 0) ?? [];
    this.#open.delete(message.id ?? 0);
    if (message.error === undefined) resolve?.(message.value as never);
    else reject?.(new Error(message.error));
  }

  /** Fails the calls that are open, and all later ones. */
  close(reason: Error): void {
    this.#closed ??= reason;
    for (const [, reject] of this.#open.values()) reject(this.#closed);
    this.#open.clear();
  }

  async #answer({ id, call, value }: Message): Promise<void> {
    let reply: Message;
    try {
      reply = { value: await this.handlers[call as keyof Ours]?.(value as never) };
    } catch (error) {
      if (id === undefined) return this.onError(error);
      reply = { error: messageOf(error) };
    }
    if (id !== undefined) this.#write({ id, ...reply });
  }

  #write(message: Message): void {
    if (!this.#closed) this.send(stringify(message));
  }
}
