import { isPause, pausesOf } from '../rules/loops.js';
import type { Owner, Work } from '../work/work.js';

/** The loops that each page has started as it loaded. One that a step sets anew, as data libraries do, is still that loop. */
export class Pollers {
  /** For each page and delay, the places that set such a pause. A place is costly to read, so the delay comes first. */
  readonly #pauses = new WeakMap<Owner, Map<number | undefined, Set<string>>>();

  /** Takes work that is waited for no longer. */
  add(work: Work): void {
    const { owner, fromLoad, loopStart, skipped } = work;
    if (!owner || !fromLoad || loopStart === undefined || (skipped !== 'loop' && skipped !== 'slow-interval')) return;
    const known = this.#pauses.get(owner) ?? new Map<number | undefined, Set<string>>();
    this.#pauses.set(owner, known);
    for (const { delay, place } of pausesOf(work)) known.set(delay, (known.get(delay) ?? new Set<string>()).add(place));
  }

  has({ owner, site }: Work): boolean {
    return isPause(site) && Boolean(owner && this.#pauses.get(owner)?.get(site.delay)?.has(site.place));
  }
}
