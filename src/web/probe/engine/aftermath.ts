import type { Books } from './books.js';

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

  /** Waits for what is owed, and tells whether anything was. */
  async pass(): Promise<boolean> {
    const { books } = this;
    const { ledger } = books;
    const hasChanged = this.#isUnrendered || ledger.isStirred;
    this.#hasActed ||= hasChanged || ledger.owesFrame;
    if (ledger.owesFrame || (this.#hasActed && ledger.awaitsTicks) || (hasChanged && books.mayRenderWork())) {
      ledger.owesFrame = false;
      ledger.isStirred = false;
      this.#isUnrendered = false;
      await books.render();
    } else if (ledger.isStirred) await this.turn();
    else return false;
    return true;
  }
}
