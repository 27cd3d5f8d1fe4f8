import type { Work } from '../work/work.js';

const CAPACITY = 1000;

/** The long polls that the run has met, so that each costs `timeout` only once. */
export class Memory {
  known = new Set<string>();

  add(key: string): void {
    if (this.known.size < CAPACITY) this.known.add(key);
  }

  /** Whether a page load has opened this request before, and it was never answered. */
  isLongPoll(work: Work): boolean {
    return work.fromLoad && this.known.has(longPollKey(work));
  }
}

export function longPollKey({ spec, site }: Work): string {
  return `${spec.kind} ${site.key}`;
}
