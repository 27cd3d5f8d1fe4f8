/** A slow machine must change no verdict, so the time in which the page could not run counts against no limit. */
import type { Limits } from '../../../core/protocol/index.js';
import type { Work } from '../work/work.js';

/** A wait looks at the page twice as often as this. */
const LONGEST_GAP = 50;
/** What a turn of a loop takes on a quick machine, if it has no delay of its own. */
const TURN: Partial<Record<Work['spec']['kind'], number>> = { frame: 17, message: 5, task: 5, timer: 5 };

/** For how long the page was held up, if it was last looked at `gap` ago. */
export function stallOf(gap: number): number {
  return Math.max(gap - LONGEST_GAP, 0);
}

/** How much longer than on a quick machine `turn` has taken until `now`. A server's time is no lag. */
export function lagOfTurn({ spec, start }: Work, now: number): number {
  return Math.max(now - start - Math.max(TURN[spec.kind] ?? Infinity, spec.delay ?? 0), 0);
}

/** A limit with its lag. It stays below `timeout`, at which the step would fail. */
export function stretch(limit: number, lag: number, { timeout }: Limits): number {
  return Math.max(Math.min(limit + lag, 0.8 * timeout), limit);
}
