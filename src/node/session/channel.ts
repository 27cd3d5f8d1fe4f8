import type { WebSocket } from 'ws';
import { notice } from '../process/notice.js';
import { clearTimeout, setTimeout } from '../process/time.js';
import { DEFAULT_LIMITS, type NodeCalls, type PageCalls } from '../../core/protocol/index.js';
import { type Handlers, Rpc } from '../../core/protocol/rpc.js';

const TICK = 250;
const MARGIN = 2000;

/** The line to one page. It notices when the page goes, or goes silent. */
export class Channel extends Rpc<PageCalls, NodeCalls> {
  isOpen = true;
  #silence = 0;
  #stepTimeout = DEFAULT_LIMITS.timeout;
  #timer: NodeJS.Timeout | undefined;

  constructor(
    private readonly socket: WebSocket,
    handlers: Handlers<NodeCalls>,
    private readonly settleTimeout: number,
    /** Finds out why the page is lost. With `silence`, it is still connected. */
    private readonly diagnose: (silence?: number) => Promise<Error>,
  ) {
    super(
      (text) => socket.send(text),
      {
        ...handlers,
        alive: ({ timeout }) => {
          this.#stepTimeout = timeout;
        },
      },
      (error) => this.#fail(error),
    );
    socket.on('message', (data) => {
      this.#silence = 0;
      this.receive(String(data));
    });
    socket.on('close', () => this.#lose()).on('error', () => socket.terminate());
    this.#watch();
  }

  /** For the calls between steps. A page that is alive may still wait for ever, as for a database that is locked. */
  callInTime<Name extends 'prepare' | 'open' | 'close'>(
    name: Name,
    value: Parameters<PageCalls[Name]>[0],
  ): Promise<ReturnType<PageCalls[Name]>> {
    const limit = 3 * this.settleTimeout + 30_000;
    const timer = setTimeout(() => this.#lose(limit), limit);
    return this.call(name, value as never).finally(() => clearTimeout(timer)) as Promise<never>;
  }

  override close(reason: Error = new Error('The page was closed.')): void {
    this.isOpen = false;
    clearTimeout(this.#timer);
    super.close(reason);
    this.socket.terminate();
  }

  /** Ticks are counted, and not time, so that a busy Node does not blame the page. */
  #watch(): void {
    this.#silence = this.busy && this.#stepTimeout > 0 ? this.#silence + TICK : 0;
    if (this.#silence > Math.max(this.#stepTimeout, this.settleTimeout) + MARGIN) this.#lose(this.#silence);
    else this.#timer = setTimeout(() => this.#watch(), TICK).unref();
  }

  /** Node has missed something that the page told it, so the rest of the page's run cannot be trusted. */
  #fail(error: unknown): void {
    const text = `A message from the page could not be handled: ${(error as Error | undefined)?.stack ?? String(error)}`;
    if (this.busy) this.close(new Error(text));
    else notice(text);
  }

  #lose(silence?: number): void {
    if (!this.isOpen) return;
    this.isOpen = false;
    void this.diagnose(silence).then((reason) => this.close(reason));
  }
}
