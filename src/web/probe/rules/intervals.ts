import type { Limits } from '../../../core/protocol/index.js';
import { sitesOf } from '../work/cause-chain.js';

import type { Work } from '../work/work.js';

/** Some libraries time a delay with an interval that they clear at its first tick. Until then, nothing tells. */
export function mayBeTimer({ spec: { kind, delay = 0 } }: Work, { intervalLimit, timerLimit }: Limits): boolean {
  return kind === 'interval' && delay > intervalLimit && delay <= timerLimit;
}

/** An interval that is set anew, with the period of one among its causes, is a poller. */
export function isSetAnew({ site, chain, recurs }: Work): boolean {
  return [...sitesOf(recurs ? chain : chain?.rest)].some(({ key, delay }) => key === site.key && delay === site.delay);
}
