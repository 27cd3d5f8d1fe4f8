import { describeWork } from '../../../core/explain/pending.js';
import type { LookRequest, LookResult, Verdict } from '../../../core/protocol/index.js';
import { causeOfPass, isIdle, isRetryable, disallowedChanges } from '../rules/second-look.js';
import type { Work } from '../work/work.js';
import type { SettleContext } from './settle-context.js';
import type { StepObserver } from './step-observer.js';

/** How often to look at work whose end has no event. */
const POLL = 25;
/** A fast loop may change what no observer sees, such as a canvas. It earns another run this often. */
const TICKER_PAUSE = 250;

export function hasRetryableWork(
  { ledger, clock, config }: SettleContext,
  left = config.timeout,
  startedByStep = false,
): boolean {
  const now = clock.now();
  for (const work of ledger.background)
    if ((work.startedByStep || !startedByStep) && isRetryable(work, now, left, config.timeout) && !work.spec.over?.())
      return true;
  return false;
}

/** Waits until skipped work has done something that is worth another run of the step. */
export async function look(context: SettleContext, observer: StepObserver, request: LookRequest): Promise<LookResult> {
  const { ledger, clock } = context;
  const began = clock.real();
  let hasRendered = false;
  observer.end();
  for (;;) {
    context.sweep();
    const { since } = observer;
    const waited = clock.real() - began;
    const left = request.timeout - waited;
    const mayChange = left > 0 && (ledger.pending.size > 0 || hasRetryableWork(context, left, request.startedByStep));
    const counts = (work: Work | undefined): boolean =>
      request.startedByStep ? work?.startedByStep === true : !isIdle(work);
    const mayCausePass = [...since.ran].some(counts) || since.observed.some(({ work }) => counts(work));
    if (!mayChange && (mayCausePass || hasRendered || !observer.isWatching))
      return mayCausePass ? 'changed' : 'nothing';
    if (!mayChange) {
      // An animation that is over by the clock calls back only with the next frame.
      await context.render();
      hasRendered = true;
      continue;
    }
    // A change that earns nothing gets its run too, so that a pass which it brings is not put down to a later one.
    const isDue = since.hasUpdates ? mayCausePass || !request.startedByStep : mayCausePass && waited >= TICKER_PAUSE;
    if (isDue && !isFollowingUp(context, observer)) return 'changed';
    if (request.slice !== undefined && waited >= request.slice) return 'waiting';
    await nextUpdate(context, observer);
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
  const first = Math.min(...[...since.ran].map(({ realEnd = clock.real() }) => realEnd));
  return (
    clock.real() - first < config.loopLimit &&
    [...ledger.background].some((work) => isBrief(work) && !work.spec.over?.())
  );
}

function nextUpdate({ clock }: SettleContext, observer: StepObserver): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      observer.onUpdate = undefined;
      clock.clearTimeout(timer);
      // The task that brought it has yet to finish.
      clock.task(resolve);
    };
    const timer = clock.setTimeout(wake, POLL);
    observer.onUpdate = wake;
  });
}

/** Judges the pass of a step that has run again. The rest of the run waits for the work that has earned it. */
export function verdict({ ledger, journal }: SettleContext, observer: StepObserver): Verdict {
  const activity = observer.before.activity;
  // A step that takes its time may also have seen what happened as it ran.
  const meanwhile = observer.hasActed ? { ran: [], changes: [] } : observer.since.activity;
  const disallowed = [...disallowedChanges(activity), ...disallowedChanges(meanwhile)];
  const cause = causeOfPass(activity, disallowed) ?? causeOfPass(meanwhile, disallowed);
  if (!cause && (disallowed.length > 0 || activity.ran.length > 0)) {
    const work = (disallowed.find((one) => !isIdle(one.work)) ?? disallowed[0])?.work ?? activity.ran[0];
    const origin = work?.family?.origin ?? work;
    const what = isIdle(work)
      ? 'a loop that no step started, and that does no I/O'
      : 'which only removed or hid something';
    const summary = origin && journal.advise(origin);
    const advice =
      summary?.rule && !isIdle(work) ? `add "${summary.rule}" to the "waitFor" setting` : 'use wait.until()';
    return {
      rejection: `The step would pass after ${summary ? describeWork(summary) : 'a change'}, ${what}. That earns no pass. If it is what the step waits for, ${advice}.`,
    };
  }
  const family = cause?.work?.family;
  if (!family || family.origin.skipped === 'other-origin') return { needed: [], ends: false };
  const { origin, skips, live, repeats } = family;
  const goesOn = repeats || origin.spec.kind === 'interval' || origin.spec.lastActiveAt !== undefined;
  const ends = origin.spec.kind === 'reply' ? origin.startedByStep : live === 0 || !goesOn;
  // What is still pending, such as the timer of a message that says it went well, was not needed.
  const needed = [origin, ...skips.filter(({ realEnd }) => realEnd !== undefined)];
  if (ends) for (const work of needed) ledger.judge.memory.need(work);
  return { needed: needed.map((work) => journal.advise(work)), ends };
}
