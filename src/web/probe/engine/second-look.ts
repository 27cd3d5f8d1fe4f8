import { describeWork } from '../../../core/explain/pending.js';
import type { LookRequest, LookResult, Verdict } from '../../../core/protocol/index.js';
import { earnerOf, isIdle, isPromising, suspectsOf } from '../rules/second-look.js';
import type { Work } from '../work/work.js';
import type { Books } from './settle-context.js';
import type { Witness } from './step-observer.js';

/** How often to look at work whose end has no event. */
const POLL = 25;
/** A fast loop may change what no observer sees, such as a canvas. It earns another run this often. */
const TICKER_PAUSE = 250;

export function hasPromise({ ledger, clock, config }: Books, left = config.timeout, ofStep = false): boolean {
  const now = clock.now();
  for (const work of ledger.background)
    if ((work.ofStep || !ofStep) && isPromising(work, now, left, config.timeout) && !work.spec.over?.()) return true;
  return false;
}

/** Waits until skipped work has done something that is worth another run of the step. */
export async function look(books: Books, witness: Witness, request: LookRequest): Promise<LookResult> {
  const { ledger, clock } = books;
  const began = clock.real();
  let hasRendered = false;
  witness.end();
  for (;;) {
    books.sweep();
    const { since } = witness;
    const waited = clock.real() - began;
    const left = request.timeout - waited;
    const isPromised = left > 0 && (ledger.pending.size > 0 || hasPromise(books, left, request.ofStep));
    const counts = (work: Work | undefined): boolean => (request.ofStep ? work?.ofStep === true : !isIdle(work));
    const mayEarn = [...since.ran].some(counts) || since.sightings.some(({ work }) => counts(work));
    if (!isPromised && (mayEarn || hasRendered || !witness.isWatching)) return mayEarn ? 'changed' : 'nothing';
    if (!isPromised) {
      // An animation that is over by the clock calls back only with the next frame.
      await books.render();
      hasRendered = true;
      continue;
    }
    // A change that earns nothing gets its run too, so that a pass which it brings is not put down to a later one.
    const isDue = since.isNews ? mayEarn || !request.ofStep : mayEarn && waited >= TICKER_PAUSE;
    if (isDue && !isFollowingUp(books, witness)) return 'changed';
    if (request.slice !== undefined && waited >= request.slice) return 'waiting';
    await news(books, witness);
  }
}

/** Whether work that has run has started more that ends soon, such as a transition. */
function isFollowingUp({ ledger, clock, config }: Books, { since }: Witness): boolean {
  const families = new Set([...since.ran].filter((work) => !isIdle(work)).map(({ family }) => family));
  const isBrief = ({ spec, recurs, start, family }: Work): boolean =>
    families.has(family) &&
    !recurs &&
    !spec.skip &&
    !spec.stirredAt &&
    spec.kind !== 'interval' &&
    clock.now() - start < config.loopLimit;
  const first = Math.min(...[...since.ran].map(({ realEnd = clock.real() }) => realEnd));
  return (
    clock.real() - first < config.loopLimit &&
    [...ledger.background].some((work) => isBrief(work) && !work.spec.over?.())
  );
}

function news({ clock }: Books, witness: Witness): Promise<void> {
  return new Promise((resolve) => {
    const wake = (): void => {
      witness.onNews = undefined;
      clock.clearTimeout(timer);
      // The task that brought it has yet to finish.
      clock.task(resolve);
    };
    const timer = clock.setTimeout(wake, POLL);
    witness.onNews = wake;
  });
}

/** Judges the pass of a step that has run again. The rest of the run waits for the work that has earned it. */
export function verdict({ ledger, journal }: Books, witness: Witness): Verdict {
  const happenings = witness.before.happenings;
  // A step that takes its time may also have seen what happened as it ran.
  const meanwhile = witness.hasActed ? { ran: [], changes: [] } : witness.since.happenings;
  const suspects = [...suspectsOf(happenings), ...suspectsOf(meanwhile)];
  const earner = earnerOf(happenings, suspects) ?? earnerOf(meanwhile, suspects);
  if (!earner && (suspects.length > 0 || happenings.ran.length > 0)) {
    const work = (suspects.find((one) => !isIdle(one.work)) ?? suspects[0])?.work ?? happenings.ran[0];
    const origin = work?.family?.origin ?? work;
    const what = isIdle(work)
      ? 'a loop that no step started, and that does no I/O'
      : 'which only removed or hid something';
    const summary = origin && journal.advise(origin);
    const advice =
      summary?.rule && !isIdle(work) ? `add "${summary.rule}" to the "waitFor" setting` : 'use wait.until()';
    return {
      doubt: `The step would pass after ${summary ? describeWork(summary) : 'a change'}, ${what}. That earns no pass. If it is what the step waits for, ${advice}.`,
    };
  }
  const family = earner?.work?.family;
  if (!family || family.origin.skipped === 'other-origin') return { needed: [], ends: false };
  const { origin, skips, live, repeats } = family;
  const goesOn = repeats || origin.spec.kind === 'interval' || origin.spec.stirredAt !== undefined;
  const ends = origin.spec.kind === 'reply' ? origin.ofStep : live === 0 || !goesOn;
  // What is still pending, such as the timer of a message that says it went well, was not needed.
  const needed = [origin, ...skips.filter(({ realEnd }) => realEnd !== undefined)];
  if (ends) for (const work of needed) ledger.judge.memory.need(work);
  return { needed: needed.map((work) => journal.advise(work)), ends };
}
