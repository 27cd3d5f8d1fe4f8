import { TICKS_TO_BEGIN } from './tickers.js';
import type { Family, Work } from '../work/work.js';

/** Work this prompt is often a shared queue, such as a scheduler's, which foreground work may have added to. */
export const IMMEDIATE = 50;
/** Background work with more call sites than this is taken to own every site. */
export const MAX_SITES = 200;

export function isImmediate({ spec: { kind, delay = Infinity } }: Work): boolean {
  return kind === 'frame' || kind === 'message' || delay <= IMMEDIATE;
}

/** Whether `family` is known to start such work by itself. */
export function isUsualFor(work: Work, family: Family): boolean {
  return work.recurs || family.sites.has(work.site.id) || family.sites.size >= MAX_SITES;
}

/** Whether new work, which background work starts right after a step has acted, may be on that step's behalf. */
export function mayBeForStep(work: Work, parent: Work, actedAt: number): boolean {
  if (parent.isAwaited) return true;
  return isImmediate(parent) && parent.family?.origin.skipped !== 'ignored' && isSoonAfter(work, parent, actedAt);
}

/** A scheduler has one task under way for all of its queue. If that was so as a step acted, the step may have added to it. */
export function mayCarryStep({ spec, start, family }: Work, actedAt: number): boolean {
  const isTask = spec.kind === 'timer' ? spec.delay === 0 : spec.kind === 'message' && spec.url === undefined;
  return isTask && start <= actedAt && family?.origin.skipped !== 'ignored';
}

/** On a slow machine, a loop's first turns after an action can come long after it. */
export function isSoonAfter(work: Work, parent: Work, actedAt: number): boolean {
  if (work.start - actedAt < 2 * IMMEDIATE) return true;
  return isImmediate(parent) && (parent.ticker ? parent.ticker.sinceAct <= TICKS_TO_BEGIN : parent.start <= actedAt);
}
