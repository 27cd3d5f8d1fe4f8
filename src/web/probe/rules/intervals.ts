import type { Limits } from '../../../core/protocol/index.js';
import { sitesOf } from '../work/cause-chain.js';
import type { CallSite } from '../work/call-site.js';
import type { Work } from '../work/work.js';

/** Some libraries time a delay with an interval that they clear at its first tick. Until then, nothing tells. */
export function mayBeTimer({ spec: { kind, delay = 0 } }: Work, { intervalLimit, timerLimit }: Limits): boolean {
  return kind === 'interval' && delay > intervalLimit && delay <= timerLimit;
}

/** The intervals among the causes of `work` that have its period. An interval that is set anew is a poller. */
export function earlierRounds({ site, chain, recurs }: Work): CallSite[] {
  const causes = [...sitesOf(recurs ? chain : chain?.rest)];
  return causes.filter(({ key, delay }) => key === site.key && delay === site.delay);
}
