import { isImmediate } from '../rules/background.js';
import { lagOfTurn } from '../rules/lag.js';
import { isRound } from '../rules/loops.js';
import { followsIo, isIo } from '../rules/io.js';
import { extend } from '../work/cause-chain.js';
import type { Family, Work } from '../work/work.js';

const MAX_SKIPS = 3;

/** Links `work` to its cause. */
export function linkToCause(work: Work, parent: Work | undefined): void {
  work.chain = extend(parent?.chain, work.site);
  work.recurs = work.chain === parent?.chain;
  work.afterIo = followsIo(work, parent);
  if (!parent) return;
  work.causeId = parent.id;
  work.rootStart = parent.rootStart;
  work.pause = parent.spec.delay ?? 0;
  work.fromLoad ||= parent.fromLoad;
  if (isImmediate(work)) work.ticker = parent.ticker;
  // A new site is progress, and restarts the loop's time: libraries pass all their work through a few sites.
  if (!work.recurs) return;
  work.loopStart = parent.loopStart ?? work.start;
  if (parent.loopStart !== undefined) work.loopLag = parent.loopLag + lagOfTurn(parent, work.start);
}

export function newFamily(origin: Work): Family {
  return { origin, sites: new Set(), live: 0, rounds: 0, repeats: origin.recurs, turns: 0, doesIo: false, skips: [] };
}

export function joinFamily(work: Work, family: Family): void {
  const isLaterSkip = work.spec.skip !== undefined && work !== family.origin;
  work.family = family;
  work.isRound = isRound(work);
  family.live++;
  if (work.isRound) family.rounds++;
  family.doesIo ||= isIo(work);
  family.repeats ||= work.recurs || (isLaterSkip && !work.startedByStep);
  if (isLaterSkip && !work.recurs && family.skips.length < MAX_SKIPS) family.skips.push(work);
}

export function leaveFamily(work: Work): void {
  if (!work.family) return;
  work.family.live--;
  if (work.isRound) work.family.rounds--;
}

/** `work` calls the app back. */
export function countTurn(work: Work, actedAt: number, now: number): void {
  if (work.family) work.family.turns++;
  if (!(work.recurs || work.spec.kind === 'interval') || !isImmediate(work)) return;
  const ticker = (work.ticker ??= { ticks: 0, tickedAt: -Infinity, sinceAct: 0, runs: new Map() });
  ticker.ticks++;
  ticker.sinceAct = ticker.tickedAt <= actedAt ? 1 : ticker.sinceAct + 1;
  ticker.tickedAt = now;
}
