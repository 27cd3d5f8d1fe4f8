import type { Work } from '../work/work.js';

/** With more than this pending at once, no one call site is to blame. */
const MAX_SHARERS = 10;
const MAX_SITES = 50;
/** A step's wait that is shorter than this is not worth the reading of a stack. */
const WORTH_REPORTING = 50;
/** No rule should skip these. */
const NEEDED = /^(navigation|load|hold)$/;

/** How long each call site has held up the steps. */
export class Costs {
  readonly #bySite = new Map<string, { work: Work; milliseconds: number }>();

  /** Shares a wait among the work that was pending. */
  charge(pending: Work[], milliseconds: number): void {
    if (pending.length > MAX_SHARERS) return;
    for (const work of pending) {
      if (NEEDED.test(work.spec.kind)) continue;
      const { place } = work.site;
      const cost = this.#bySite.get(place) ?? { work, milliseconds: 0 };
      cost.milliseconds += milliseconds / pending.length;
      if (this.#bySite.size < MAX_SITES) this.#bySite.set(place, cost);
    }
  }

  take(): Array<{ work: Work; milliseconds: number }> {
    const costs = [...this.#bySite.values()].filter(({ milliseconds }) => milliseconds >= WORTH_REPORTING);
    this.#bySite.clear();
    return costs;
  }
}
