import { DEFAULT_TIMEOUTS, type Timeouts, type WebDriver } from '../browsers/webdriver.js';

const ANSWER = 2000;

/** The driver has one set of time-outs. Those that a spec chooses hold for its commands, and never for ours. */
export class SpecTimeouts {
  #chosen: Partial<Timeouts> = {};
  #ownCommands = 0;
  readonly #own: Pick<Timeouts, 'pageLoad' | 'script'>;

  constructor(
    private readonly driver: WebDriver,
    settleTimeout: number,
  ) {
    // The driver holds each command until a page has loaded, which must not outlast a settle.
    this.#own = { pageLoad: settleTimeout, script: DEFAULT_TIMEOUTS.script };
  }

  /** How much longer than a settle the spec lets one of its commands take. */
  get allowance(): number {
    const { implicit = 0, pageLoad = 0 } = this.#chosen;
    return implicit + pageLoad;
  }

  /** Starts a file, with the time-outs of the user's capabilities. */
  async begin(configured: Partial<Timeouts> = {}): Promise<void> {
    this.#chosen = { ...configured };
    await this.driver.send('POST', '/timeouts', { ...this.#own, ...configured });
  }

  /** The spec has set these. */
  note(timeouts: Partial<Timeouts>): void {
    const given = Object.entries(timeouts).filter(([, value]) => value !== undefined);
    Object.assign(this.#chosen, Object.fromEntries(given));
  }

  /** Runs commands of ours. */
  async setAside<T>(work: () => Promise<T>): Promise<T> {
    if (!('script' in this.#chosen || 'pageLoad' in this.#chosen)) return work();
    this.#ownCommands++;
    try {
      await this.#set(this.#own);
      return await work();
    } finally {
      this.#ownCommands--;
      if (this.#ownCommands === 0) await this.#set(this.#chosen);
    }
  }

  async #set(timeouts: Partial<Timeouts>): Promise<void> {
    // A driver that is busy or gone is for the next command to find out about.
    await this.driver.send('POST', '/timeouts', timeouts, ANSWER).catch(() => undefined);
  }
}
