import { isIo } from '../rules/io.js';
import type { Work } from '../work/work.js';
import type { RenderFlush } from './render-flush.js';
import type { SettleContext } from './settle-context.js';

/**
 * The timers that a finished test has left in the tests' own window. None of its assertions can need them, so they
 * fire at once, in their order. The clock stays as it is. Its loops are left to the second look.
 */
export class Leftovers {
  /** When each would fire, had none been hurried. */
  readonly #dues = new Map<Work, number>();
  #lead = 0;

  constructor(
    private readonly context: SettleContext,
    private readonly flush: RenderFlush,
  ) {}

  /** Fires the next timer, if nothing else is under way. Tells whether it did anything. */
  async hurry(): Promise<boolean> {
    const { context, flush } = this;
    const { ledger, clock, config } = context;
    const timers = [...ledger.pending];
    // A loop never ends or reads the clock, and so cannot be hurried.
    const loops = config.secondLook ? timers.filter(isOwnLoop) : [];
    for (const loop of loops) ledger.skip(loop, 'left-over');
    if (loops.length > 0) return true;
    if (!timers.every((work) => work.hurry && !work.recurs && !work.forced)) return false;
    if ([...ledger.background].some((work) => isIo(work) && !work.spec.lastActiveAt)) return false;
    // In real time a frame would come first, and might start a transition or a request.
    if (flush.needsFrame) {
      await flush.render();
      return true;
    }
    const next = timers.reduce((first, work) => (this.#dueOf(work) < this.#dueOf(first) ? work : first));
    this.#lead = Math.max(this.#dueOf(next) - clock.now(), 0);
    await next.hurry?.();
    await flush.turn();
    return true;
  }

  #dueOf(work: Work): number {
    const due = this.#dues.get(work) ?? work.start + (work.spec.delay ?? 0) + this.#lead;
    this.#dues.set(work, due);
    return due;
  }
}

function isOwnLoop({ owner, spec, recurs, forced }: Work): boolean {
  return owner?.hasTests === true && !forced && (spec.kind === 'interval' || (spec.kind === 'timer' && recurs));
}
