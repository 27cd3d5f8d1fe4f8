import { isIo } from '../rules/io.js';
import type { Work } from '../work/work.js';
import type { Aftermath } from './render-flush.js';
import type { Books } from './settle-context.js';

/**
 * The timers that a finished test has left in the tests' own window. None of its assertions can need them, so they
 * fire at once, in their order. The clock stays as it is. Its loops are left to the second look.
 */
export class Leftovers {
  /** When each would fire, had none been hurried. */
  readonly #dues = new Map<Work, number>();
  #lead = 0;

  constructor(
    private readonly books: Books,
    private readonly aftermath: Aftermath,
  ) {}

  /** Fires the next timer, if nothing else is under way. Tells whether it did anything. */
  async hurry(): Promise<boolean> {
    const { books, aftermath } = this;
    const { ledger, clock, config } = books;
    const timers = [...ledger.pending];
    // A loop never ends or reads the clock, and so cannot be hurried.
    const loops = config.secondLook ? timers.filter(isOwnLoop) : [];
    for (const loop of loops) ledger.skip(loop, 'left-over');
    if (loops.length > 0) return true;
    if (!timers.every((work) => work.hurry && !work.recurs && !work.named)) return false;
    if ([...ledger.background].some((work) => isIo(work) && !work.spec.stirredAt)) return false;
    // In real time a frame would come first, and might start a transition or a request.
    if (aftermath.needsFrame) {
      await aftermath.render();
      return true;
    }
    const next = timers.reduce((first, work) => (this.#dueOf(work) < this.#dueOf(first) ? work : first));
    this.#lead = Math.max(this.#dueOf(next) - clock.now(), 0);
    await next.hurry?.();
    await aftermath.turn();
    return true;
  }

  #dueOf(work: Work): number {
    const due = this.#dues.get(work) ?? work.start + (work.spec.delay ?? 0) + this.#lead;
    this.#dues.set(work, due);
    return due;
  }
}

function isOwnLoop({ owner, spec, recurs, named }: Work): boolean {
  return owner?.hasTests === true && !named && (spec.kind === 'interval' || (spec.kind === 'timer' && recurs));
}
