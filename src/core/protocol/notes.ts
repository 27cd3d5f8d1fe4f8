import type { Notes } from './probe.js';

/** How many entries of each list one step keeps. */
export const NOTE_LIMITS = {
  errors: 10,
  failedRequests: 10,
  unseen: 5,
  cutOff: 10,
  missed: 5,
  messages: 20,
  hints: 5,
  actions: 200,
  skips: 100,
  secrets: 20,
  snapshots: 201,
  longPolls: 20,
  costs: 50,
  console: 100,
  work: 200,
};

export function emptyNotes(): Notes {
  return {
    errors: [],
    failedRequests: [],
    unseen: [],
    cutOff: [],
    missed: [],
    messages: [],
    hints: [],
    actions: [],
    skips: [],
    secrets: [],
    snapshots: [],
    longPolls: [],
    costs: [],
    console: [],
    work: [],
    dropped: 0,
    jumped: 0,
  };
}

export function mergeNotes(into: Notes | undefined, more: Notes | undefined): Notes | undefined {
  if (!into || !more) return into ?? more;
  for (const name of Object.keys(NOTE_LIMITS) as Array<keyof typeof NOTE_LIMITS>) {
    const list: unknown[] = into[name];
    list.push(...more[name]);
    into.dropped += list.splice(NOTE_LIMITS[name]).length;
  }
  into.dropped += more.dropped;
  into.jumped += more.jumped;
  return into;
}

export function clip(text: string, length = 2000): string {
  return text.length > length ? `${text.slice(0, length)}… (${text.length - length} more characters)` : text;
}
