import type { Work } from '../work/work.js';
import { isIo } from './io.js';

/** A change to the page, by work or for no known reason. */
export interface Change {
  work: Work | undefined;
  /** Nothing has changed this node since the last action. */
  isNew: boolean;
  /** `neither` is for what does not tell, such as a move. */
  effect: 'shows' | 'removes' | 'neither';
}

/** What happened between two runs of a step. */
export interface Activity {
  ran: Work[];
  changes: Change[];
}

/** A loop that no step started and that does no I/O, such as a carousel, shows everything sooner or later. */
export function isIdle(work: Work | undefined): boolean {
  if (!work?.family || work.startedByStep || work.afterIo) return false;
  return work.family.repeats || work.spec.kind === 'interval';
}

/** Whether skipped work may still earn a step its pass, in the time that is left. */
export function isRetryable(work: Work, now: number, left: number, timeout: number): boolean {
  const { family, spec, start } = work;
  if (!family || /^(ignored|timed-out|endless-animation)$/.test(family.origin.skipped ?? '')) return false;
  if (spec.lastActiveAt) return now - spec.lastActiveAt() < timeout;
  if (spec.kind !== 'interval' && start + (spec.delay ?? 0) > now + left) return false;
  if (spec.kind === 'interval' && (spec.delay ?? 0) - ((now - start) % (spec.delay || 1)) > left) return false;
  // Until a loop has gone round once, nothing tells whether it does I/O.
  const isUntried = family.turns === 0 && (spec.delay ?? 0) > 0;
  return !isIdle(work) || family.doesIo || isIo(work) || isUntried;
}

/** The changes that may have made a step pass, and must not. */
export function disallowedChanges({ changes }: Activity): Change[] {
  const ofTime = changes.filter(({ work }) => work && !work.afterIo && !isIdle(work));
  const familiesThat = (wanted: Change['effect']): Set<unknown> =>
    new Set(ofTime.filter(({ effect }) => effect === wanted).map(({ work }) => work?.family));
  const [removing, showing] = [familiesThat('removes'), familiesThat('shows')];
  // With the time alone behind it, a message that goes away is no success.
  const fading = ofTime.filter(({ work }) => removing.has(work?.family) && !showing.has(work?.family));
  return [...fading, ...changes.filter(({ work }) => isIdle(work))];
}

/** What has earned the pass, if anything has. Its work is missing where the cause is unknown. */
export function causeOfPass(activity: Activity, disallowed: Change[]): { work: Work | undefined } | undefined {
  const sound = activity.changes.filter((change) => !disallowed.includes(change));
  if (disallowed.length > 0) {
    // Either may have done it. A poller or a clock that only repeats itself has not.
    const isClear = !disallowed.some(({ isNew }) => isNew);
    return sound.find(({ isNew, work }) => isNew && (isClear || work?.startedByStep));
  }
  // The app's state can change with no change to the DOM.
  const ran = activity.ran.filter((work) => !isIdle(work)).map((work) => ({ work }));
  const all = [...sound.filter(({ isNew }) => isNew), ...sound, ...ran];
  return all.find(({ work }) => work?.startedByStep) ?? all[0];
}
