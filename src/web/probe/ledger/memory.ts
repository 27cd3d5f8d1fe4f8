import { hash } from '../../../core/text/hash.js';
import { sitesOf } from '../work/trail.js';
import type { Work } from '../work/work.js';

const CAPACITY = 500;

/** The endless work that page loads have started so far, so that it costs its wait only once in a run. */
export class Memory {
  known = new Set<string>();

  add(key: string): void {
    if (this.known.size < CAPACITY) this.known.add(key);
  }

  has(work: Work): boolean {
    if (!work.fromLoad || this.known.size === 0) return false;
    return this.known.has(longPollKey(work)) || (work.loopStart !== undefined && this.known.has(loopKey(work)));
  }
}

export function longPollKey({ spec, site }: Work): string {
  return `${spec.kind} ${site.key}`;
}

/** Names a loop by all of its call sites: one alone may be a library's, shared with work that ends. */
export function loopKey(work: Work): string {
  let sum = 0;
  for (const site of sitesOf(work.trail)) sum += hash(site.id);
  return `loop ${sum}`;
}
