import type { Scope } from '../engine/scope.js';
import { continues, hasStopped, isYoung } from '../rules/tickers.js';
import type { Run, Ticker, Work } from '../work/work.js';
import { domOf, elementOf } from './dom.js';

/** A ticker that changes more things than this redraws the whole page, and no change of its stands out. */
const MAX_RUNS = 2000;

/** What a ticker does for a step. */
interface Job {
  work: Work;
  runs: Map<string, Run>;
}

/**
 * Animation libraries run all of their animations on one loop, whose age therefore says nothing. When such a loop
 * starts to change something that it was not changing before the step, it works for the step until that stops.
 */
export function trackSharedLoops(scope: Scope): void {
  const { ledger, config, engine } = scope;

  const places = new WeakMap<Node, string>();
  /** The runs that have begun since the last sweep. */
  const begun = new Map<Ticker, Map<string, Run>>();

  const jobs = new WeakMap<Ticker, Job>();

  const placeOf = (node: Node): string => {
    const parent = node.parentNode ?? (node as ShadowRoot).host;
    const known = places.get(node);
    if (known !== undefined || !parent) return known ?? '';
    const place = `${placeOf(parent)}/${node.nodeName}${[...parent.childNodes].indexOf(node as ChildNode)}`;
    places.set(node, place);
    return place;
  };

  domOf(scope).onTick = (record, work): void => {
    const { ticker } = work as Work & { ticker: Ticker };
    const now = engine.clock.now();
    // A scheduler that renders in slices is waited for anyway, and changes a great deal.
    if (!work.skipped && work.spec.kind === 'message') return;
    if (work.family?.origin.skipped === 'ignored' || ticker.runs.size > MAX_RUNS) return;
    const key = `${placeOf(record.target)} ${record.attributeName ?? ''}`;
    // Nodes that it keeps making, such as particles, count as one.
    for (const node of record.addedNodes) places.set(node, `${key}*`);
    const last = ticker.runs.get(key);
    const gap = last && ticker.ticks > last.tick ? ticker.ticks - last.tick : (last?.gap ?? 1);
    if (last && continues(last, ticker)) Object.assign(last, { at: now, tick: ticker.ticks, gap });
    else
      begin(ticker, key, { since: now, at: now, tick: ticker.ticks, gap: 1, element: elementOf(record.target) }, work);
    const job = jobs.get(ticker);
    // What the end of an animation starts is then the step's too.
    if (job && ledger.pending.has(job.work) && job.runs.has(key)) ledger.noteAction(now, false);
  };

  function begin(ticker: Ticker, key: string, run: Run, work: Work): void {
    ticker.runs.set(key, run);
    if (!work.skipped && isYoung(ticker)) return;
    const job = jobs.get(ticker);
    if (job && job.work.realEnd === undefined && !job.work.skipped) job.runs.set(key, run);
    else begun.set(ticker, (begun.get(ticker) ?? new Map<string, Run>()).set(key, run));
  }

  const start = (ticker: Ticker, runs: Map<string, Run>): void => {
    const isStill = (run: Run): boolean => hasStopped(run, ticker, engine.clock.now());
    const isAsleep = (): boolean => ![...ledger.pending, ...ledger.background].some((live) => live.ticker === ticker);
    const work = scope.start({
      kind: 'animation',
      label: 'by a shared loop',
      element: [...runs.values()][0]?.element,
      untraced: true,
      isTimed: true,
      cause: null,
      waitLimit: [config.animationLimit, 'long-animation'],
      over: () => [...runs.values()].every(isStill) || isAsleep(),
    });
    jobs.set(ticker, { work, runs });
  };

  scope.onSweep(() => {
    for (const [ticker, runs] of begun) {
      // Only a settle asks. What began before the last one ended is none of this step's.
      for (const [key, run] of runs) if (run.since < ledger.flags.settledAt) runs.delete(key);
      if (runs.size > 0 && engine.settling > 0) start(ticker, runs);
    }
    if (engine.settling > 0) begun.clear();
  });
}
