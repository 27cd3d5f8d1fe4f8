import type { Books } from './settle-context.js';

/** What one settle still owes the page once nothing is pending: a frame, a turn of its tasks, or nothing. */
export class Aftermath {
  #hasActed = false;
  /** Something has happened since the last frame. */
  #isUnrendered = false;

  constructor(private readonly books: Books) {}

  /** Lets the tasks run that what has happened so far has queued. */
  turn(): Promise<void> {
    const { ledger, clock } = this.books;
    this.#isUnrendered ||= ledger.isStirred;
    ledger.isStirred = false;
    return clock.turn();
  }

  /** Whether a frame could start work after what has happened since the last. */
  get needsFrame(): boolean {
    const { books } = this;
    return books.ledger.owesFrame || (this.#hasChanged && books.mayRenderWork());
  }

  render(): Promise<void> {
    const { ledger } = this.books;
    this.#hasActed ||= this.#hasChanged || ledger.owesFrame;
    ledger.owesFrame = false;
    ledger.isStirred = false;
    this.#isUnrendered = false;
    return this.books.render();
  }

  /** Waits for what is owed, and tells whether anything was. */
  async pass(): Promise<boolean> {
    const { ledger } = this.books;
    this.#hasActed ||= this.#hasChanged;
    if ((this.#hasActed && ledger.awaitsTicks) || this.needsFrame) await this.render();
    else if (ledger.isStirred) await this.turn();
    else return false;
    return true;
  }

  get #hasChanged(): boolean {
    return this.#isUnrendered || this.books.ledger.isStirred;
  }
}
