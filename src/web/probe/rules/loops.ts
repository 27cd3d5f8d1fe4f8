import type { Limits } from '../../../core/protocol/index.js';
import type { CallSite } from '../work/call-site.js';
import { sitesOf } from '../work/cause-chain.js';
import type { Work } from '../work/work.js';
import { stretch } from './lag.js';
import { IMMEDIATE } from './background.js';

/** A loop is waited for until its next turn would end after `loopLimit`. */
export function outlastsLoopLimit({ loopStart, loopLag, start, spec }: Work, limits: Limits): boolean {
  return loopStart !== undefined && start + (spec.delay ?? 0) > loopStart + stretch(limits.loopLimit, loopLag, limits);
}

/** A request that repeats and then hangs is a long poll. Work with a known end needs no deadline. */
export function deadlineOfTurn({ loopStart, start, spec }: Work, { loopLimit }: Limits): number {
  return loopStart !== undefined && spec.delay === undefined ? start + loopLimit : Infinity;
}

/** Whether a limit of its own will soon end the wait for `work`, as for a clock or a poller. */
export function endsByLimit(
  { spec, forced, loopStart, pause, start }: Work,
  now: number,
  { loopLimit }: Limits,
): boolean {
  const mayBeFirstRound = pause > 0 && now - start < loopLimit;
  return !forced && (spec.isTimed === true || loopStart !== undefined || mayBeFirstRound);
}

/**
 * An unseen source, such as a playing video's events, can start work for ever with no chain of causes. A site that has
 * done so since `firstAt`, with no step behind it, is such a source.
 */
export function isEndlessSource(start: number, firstAt: number, actedAt: number, { loopLimit }: Limits): boolean {
  return start - Math.max(firstAt, actedAt) > loopLimit;
}

/** A chain of timers has its first from elsewhere, so its second is known by its delay. */
export function isRound({ recurs, spec, site, chain }: Work): boolean {
  if (recurs || spec.kind === 'interval') return true;
  return isPause(site) && [...sitesOf(chain?.rest)].some(({ key, delay }) => key === site.key && delay === site.delay);
}

export function isPause({ key, delay = 0 }: CallSite): boolean {
  return (key === 'timer' || key === 'interval') && delay > IMMEDIATE;
}

/** The call sites of the pauses in one round of a loop. */
export function pausesOf({ site, chain }: Work): CallSite[] {
  const sites = [...sitesOf(chain)];
  return sites.slice(0, sites.findIndex((some) => some.equals(site)) + 1).filter(isPause);
}
