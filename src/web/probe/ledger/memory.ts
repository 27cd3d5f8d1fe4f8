import { hash } from '../../../core/text/hash.js';

import type { Work } from '../work/work.js';

const CAPACITY = 1000;

/** What the run has learned of the app's work, so that each wait is needed only once. */
export class Memory {
  known = new Set<string>();

  add(key: string): void {
    if (this.known.size < CAPACITY) this.known.add(key);
  }

  /** Whether a page load has opened this request before, and it was never answered. */
  isLongPoll(work: Work): boolean {
    return work.fromLoad && this.known.has(longPollKey(work));
  }

  /** Whether a second look has had to wait for such work. */
  isNeeded(work: Work): boolean {
    // A stack is costly to read, and most runs have no second look.
    return this.known.has(neededKind(work)) && this.known.has(neededKey(work));
  }

  need(work: Work): void {
    this.add(neededKind(work));
    this.add(neededKey(work));
  }

  forgetNeed(work: Work): void {
    this.known.delete(neededKey(work));
  }
}

function neededKind({ site }: Work): string {
  return `needed ${site.key}`;
}

/** A reply belongs to its peer, whoever asked. */
function neededKey({ spec, site }: Work): string {
  return `needed ${hash(spec.kind === 'reply' ? site.key : site.place)}`;
}

export function longPollKey({ spec, site }: Work): string {
  return `${spec.kind} ${site.key}`;
}
