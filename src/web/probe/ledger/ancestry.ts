import { isImmediate } from '../rules/background.js';
import { lagOfTurn } from '../rules/lag.js';
import { followsIo } from '../rules/io.js';
import { extend } from '../work/cause-chain.js';
import type { Family, Ticker, Work } from '../work/work.js';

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

export function leaveFamily({ family, isRound }: Work): void {
  if (!family) return;
  family.live--;
  if (isRound) family.rounds--;
}

export function newTicker(): Ticker {
  return { ticks: 0, tickedAt: -Infinity, sinceAct: 0, runs: new Map() };
}
