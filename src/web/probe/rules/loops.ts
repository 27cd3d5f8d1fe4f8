import type { Limits } from '../../../core/protocol/index.js';
import type { Work } from '../work/work.js';

/** A loop is waited for until its next turn would end after `loopLimit`. */
export function outlastsLoopLimit({ loopStart, start, spec }: Work, { loopLimit }: Limits): boolean {
  return loopStart !== undefined && start + (spec.delay ?? 0) > loopStart + loopLimit;
}

/** A request that repeats and then hangs is a long poll. Work with a known end needs no deadline. */
export function deadlineOfTurn({ loopStart, start, spec }: Work, { loopLimit }: Limits): number {
  return loopStart !== undefined && spec.delay === undefined ? start + loopLimit : Infinity;
}

/**
 * An unseen source, such as a playing video's events, can start work for ever with no chain of causes. A site that has
 * done so since `firstAt`, with no step behind it, is such a source.
 */
export function isEndlessSource(start: number, firstAt: number, actedAt: number, { loopLimit }: Limits): boolean {
  return start - Math.max(firstAt, actedAt) > loopLimit;
}
