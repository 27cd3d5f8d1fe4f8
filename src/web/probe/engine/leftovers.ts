import { isPrompt } from '../rules/background.js';
import { isIo } from '../rules/descent.js';
import type { Work } from '../work/work.js';
import type { Books } from './books.js';

/**
 * The timers that a finished test has left in the tests' own window. None of its assertions can need them, so they
 * fire at once, in their order. The clock stays as it is.
 */
export class Leftovers {
  /** When each would fire, had none been hurried. */
  readonly #dues = new Map<Work, number>();
  readonly #hurried = new Set<number | undefined>();
  #lead = 0;

  constructor(private readonly books: Books) {}

  /** Fires the next timer, if nothing else is under way. Tells whether it did anything. */
  async hurry(): Promise<boolean> {
    const { books } = this;
    const { ledger, clock, config } = books;
    const timers = [...ledger.pending];
    // Code that sets its timer again is a poller, or reads the clock and will not be hurried.
    const stubborn = timers.find((work) => work.recurs && !isPrompt(work) && this.#hurried.has(work.causeId));
    if (stubborn && !stubborn.named && config.secondLook) {
      ledger.skip(stubborn, 'left-over');
      return true;
    }
    if (!timers.every((work) => work.hurry && !work.recurs && !work.named)) return false;
    if ([...ledger.background].some((work) => isIo(work) && !work.spec.stirredAt)) return false;
    // In real time a frame would come first, and might start a transition or a request.
    if (ledger.owesFrame || (ledger.isStirred && books.mayRenderWork())) {
      ledger.owesFrame = false;
      ledger.isStirred = false;
      await clock.frame();
      return true;
    }
    const next = timers.reduce((first, work) => (this.#dueOf(work) < this.#dueOf(first) ? work : first));
    this.#lead = Math.max(this.#dueOf(next) - clock.now(), 0);
    this.#hurried.add(next.id);
    next.hurry?.();
    await clock.turn();
    return true;
  }

  #dueOf(work: Work): number {
    const due = this.#dues.get(work) ?? work.start + (work.spec.delay ?? 0) + this.#lead;
    this.#dues.set(work, due);
    return due;
  }
}
