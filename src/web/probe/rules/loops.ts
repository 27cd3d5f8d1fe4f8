import type { Limits } from '../../../core/protocol/index.js';
import type { CallSite } from '../work/call-site.js';
import { sitesOf } from '../work/cause-chain.js';
import type { Ticker, Work } from '../work/work.js';
import { IMMEDIATE } from './background.js';
import { hasStopped } from './tickers.js';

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

export function isPause({ key, delay = 0 }: CallSite): boolean {
  return (key === 'timer' || key === 'interval') && delay > IMMEDIATE;
}

/**
 * The pauses of a loop that need not be sat out again. A step's first turn is always waited for, and so is that of a
 * page's poller, which may bring its data.
 */
export function pausesOf({ site, chain, fromLoad }: Work): { again: CallSite[]; first: CallSite[] } {
  const sites = [...sitesOf(chain)];
  const round = sites.slice(0, sites.findIndex((some) => some.equals(site)) + 1);
  const again = round.filter((some) => isPause(some) && (fromLoad || some.key === 'timer'));
  const isAlike = (some: CallSite): boolean =>
    again.some((pause) => pause.delay === some.delay && pause.top === some.top);
  return { again, first: fromLoad && !chain?.doesIo ? sites.filter(isAlike) : [] };
}

export function isStill(ticker: Ticker, now: number): boolean {
  return ticker.runs.size > 0 && [...ticker.runs.values()].every((run) => hasStopped(run, ticker, now));
}

/** For how long a fast loop changed the page, if it has since been idle for a third of `loopLimit`. */
export function busyTimeOf({ ticker, loopStart = 0 }: Work, now: number, { loopLimit }: Limits): number | undefined {
  if (!ticker?.runs.size) return undefined;
  const last = Math.max(...[...ticker.runs.values()].map(({ at }) => at));
  return now - last >= loopLimit / 3 ? Math.max(last - loopStart, 0) : undefined;
}
