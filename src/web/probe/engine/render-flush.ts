import type { SettleContext } from './settle-context.js';

/** What one settle still owes the page once nothing is pending: a frame, a turn of its tasks, or nothing. */
export class RenderFlush {
  #hasActed = false;
  /** Something has happened since the last frame. */
  #isUnrendered = false;

  constructor(private readonly context: SettleContext) {}

  /** Lets the tasks run that what has happened so far has queued. */
  turn(): Promise<void> {
    const { ledger, clock } = this.context;
    this.#isUnrendered ||= ledger.flags.isDirty;
    ledger.markClean(false);
    return clock.turn();
  }

  /** Whether a frame could start work after what has happened since the last. */
  get needsFrame(): boolean {
    const { context } = this;
    return context.ledger.flags.owesFrame || (this.#hasChanged && context.mayRenderWork());
  }

  render(): Promise<void> {
    const { ledger } = this.context;
    this.#hasActed ||= this.#hasChanged || ledger.flags.owesFrame;
    ledger.markClean(true);
    this.#isUnrendered = false;
    return this.context.render();
  }

  /** Waits for what is owed, and tells whether anything was. */
  async pass(): Promise<boolean> {
    const { ledger } = this.context;
    this.#hasActed ||= this.#hasChanged;
    if ((this.#hasActed && ledger.awaitsTicks) || this.needsFrame) await this.render();
    else if (ledger.flags.isDirty) await this.turn();
    else return false;
    return true;
  }

  get #hasChanged(): boolean {
    return this.#isUnrendered || this.context.ledger.flags.isDirty;
  }
}
