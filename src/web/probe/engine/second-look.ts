import { describeWork } from '../../../core/explain/pending.js';
import type { Expectation, LookRequest, LookResult, Verdict } from '../../../core/protocol/index.js';
import { isIdle, isRetryable, judgePass, type Objection } from '../rules/second-look.js';
import type { Work } from '../work/work.js';
import { fastForward } from './fast-forward.js';
import { RenderFlush } from './render-flush.js';
import type { SettleContext } from './settle-context.js';
import type { StepObserver } from './step-observer.js';
import { POLL, untilWoken } from './wake.js';

/** A fast loop may change what no observer sees, such as a canvas. It earns another run this often. */
const TICKER_PAUSE = 250;

const OBJECTIONS: Record<Objection, string> = {
  'is older': 'which the last action did not start, and "secondLook" is strict',
  'has not ended': 'a loop with no I/O that has not ended',
  'took away': 'which took something away with time alone',
  'put back': 'which put back what the last action had changed',
};

export function hasRetryableWork(
  { ledger, clock, config }: SettleContext,
  left = config.timeout,
  counts = (_work: Work): boolean => true,
): boolean {
  const now = clock.now();
  for (const work of ledger.background)
    if (counts(work) && isRetryable(work, now, left, config.timeout) && !work.spec.over?.()) return true;
  return false;
}

/** Waits until skipped work has done something that is worth another run of the step. */
export async function look(context: SettleContext, observer: StepObserver, request: LookRequest): Promise<LookResult> {
  const { ledger, clock, config, schedule } = context;
  const [began, realBegan] = [clock.now(), clock.real()];
  const flush = new RenderFlush(context);
  const isWanted = (work: Work | undefined): boolean =>
    (!request.startedByStep || work?.startedByStep === true) &&
    (config.secondLook !== 'strict' || (work !== undefined && work.rootStart >= observer.actedAfter));
  const counts = (work: Work | undefined): boolean => isWanted(work) && !isIdle(work);
  let hasRendered = false;
  observer.beginLook(request.goesOn);
  for (;;) {
    context.sweep();
    const { since } = observer;
    const waited = clock.now() - began;
    const left = request.timeout - waited;
    const mayChange = left > 0 && (ledger.pending.size > 0 || hasRetryableWork(context, left, isWanted));
    // An undecided pass waits only for its loop's end, which may change nothing.
    const hasNews = request.goesOn || observer.hasNews();
    const mayCausePass = hasNews && ([...since.ran].some(counts) || since.observed.some(({ work }) => counts(work)));
    if (!mayChange && (mayCausePass || hasRendered || !observer.isWatching))
      return mayCausePass ? 'changed' : 'nothing';
    // A change that earns nothing gets its run too, so that a pass which it brings is not put down to a later one.
    const isDue = since.hasUpdates
      ? hasNews && (mayCausePass || !request.startedByStep)
      : mayCausePass && waited >= TICKER_PAUSE;
    if (isDue && !isFollowingUp(context, observer)) return 'changed';
    if (request.slice !== undefined && clock.real() - realBegan >= request.slice) return 'waiting';
    if (mayChange && (await fastForward(context, flush, [...ledger.pending], Math.min(left, TICKER_PAUSE)))) continue;
    schedule.sync();
    // An animation that is over by the clock calls back only with the next frame.
    await (mayChange ? untilWoken(clock, observer.waiting, POLL) : context.render());
    hasRendered = !mayChange;
  }
}

/** Whether work that has run has started more that ends soon, such as a transition. */
function isFollowingUp({ ledger, clock, config }: SettleContext, { since }: StepObserver): boolean {
  const families = new Set([...since.ran].filter((work) => !isIdle(work)).map(({ family }) => family));
  const isBrief = ({ spec, recurs, start, family }: Work): boolean =>
    families.has(family) &&
    !recurs &&
    !spec.skip &&
    !spec.lastActiveAt &&
    spec.kind !== 'interval' &&
    clock.now() - start < config.loopLimit;
  return (
    clock.now() - since.firstAt < config.loopLimit &&
    [...ledger.background].some((work) => isBrief(work) && !work.spec.over?.())
  );
}

/** Judges the pass of a step that has run again. */
export function verdict({ journal, config }: SettleContext, observer: StepObserver, expectation: Expectation): Verdict {
  const { work, objection } = judgePass(observer.activity, expectation, config.secondLook === 'strict');
  const family = work?.family;
  if (objection) {
    const summary = work && journal.advise(family?.origin ?? work);
    const isOfTime = objection === 'took away' || objection === 'put back';
    const advice = isOfTime ? `use clock.advance(${summary?.delay ?? ''}) first` : 'use wait.until()';
    return {
      rejection: `The step would pass after ${summary ? describeWork(summary) : 'a change'}, ${OBJECTIONS[objection]}. That earns no pass. If it is what the step waits for, ${advice}.`,
      isFinal: objection !== 'has not ended',
    };
  }
  const isOlder = work !== undefined && work.afterIo && work.rootStart < observer.actedAfter;
  if (!family || family.origin.skipped === 'other-origin') return { needed: [], ends: false, isOlder: false };
  const { origin, skips, live, repeats } = family;
  const goesOn = repeats || origin.spec.kind === 'interval' || origin.spec.lastActiveAt !== undefined;
  const ends = origin.spec.kind === 'reply' ? origin.startedByStep : live === 0 || !goesOn;
  // What is still pending, such as the timer of a message that says it went well, was not needed.
  const needed = [origin, ...skips.filter(({ realEnd }) => realEnd !== undefined)];
  return { needed: needed.map((one) => journal.advise(one)), ends, isOlder };
}
