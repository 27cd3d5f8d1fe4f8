import type { Expectation } from '../../../core/protocol/index.js';
import type { Work } from '../work/work.js';
import { isIo } from './io.js';

/** A change to the page, by work or for no known reason. */
export interface Change {
  work: Work | undefined;
  /** Nothing has changed this node since the last action. */
  isNew: boolean;
  /** `neither` is for what does not tell, such as a move. */
  effect: 'shows' | 'removes' | 'neither';
  /** The texts that it has brought. */
  texts: string[];
}

/** What happened between a step's failure and its pass. */
export interface Activity {
  ran: Work[];
  changes: Change[];
  /** The texts that the last action and its work took away. */
  replaced: string[];
  /** Work whose first cause began before this time is older than the last action. */
  actedAfter: number;
}

/** Why work earns no pass. */
export type Objection = 'is older' | 'has not ended' | 'took away' | 'put back';

export interface Judgement {
  /** Missing where the cause is unknown. */
  work: Work | undefined;
  objection?: Objection | undefined;
}

/** A loop that does no I/O, such as a carousel, only passes through values until it has ended. */
function isOpenLoop(work: Work | undefined): boolean {
  if (!work?.family?.live || work.afterIo) return false;
  return work.family.rounds > 0 || (work.family.repeats && !work.startedByStep);
}

/** Such a loop that no step started is not even waited for. */
export function isIdle(work: Work | undefined): boolean {
  return isOpenLoop(work) && !work?.startedByStep;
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

/** Finds what has made a step pass, and whether that counts. Where either of two things may have, it is in doubt. */
export function judgePass(activity: Activity, expectation: Expectation, isStrict: boolean): Judgement {
  const judge = (work: Work | undefined): Judgement => ({
    work,
    objection: objectionTo(work, activity, expectation, isStrict),
  });
  const bringers = activity.changes.filter(({ texts }) => texts.some((one) => isSought(one, expectation)));
  const changes = (bringers.length > 0 ? bringers : activity.changes).map((change) => ({
    ...judge(change.work),
    isNew: change.isNew,
  }));
  // The app's state can change with no change to the DOM.
  const ran = bringers.length > 0 ? [] : activity.ran.map((work) => ({ ...judge(work), isNew: false }));
  const sound = [...changes, ...ran].filter(({ objection }) => !objection);
  const doubts = changes.filter(({ objection }) => objection);
  const best = (some: Judgement[]): Judgement | undefined => some.find(({ work }) => work?.startedByStep) ?? some[0];
  if (doubts.length === 0) return best(sound) ?? ran[0] ?? { work: undefined };
  // A clock or a poller that only repeats itself has not done it, if something else has just happened or ended.
  const fresh = doubts.find(({ isNew, work, objection }) => (objection === 'is older' ? isNew : !isOpenLoop(work)));
  const events = sound.filter(({ isNew, work }) => isNew || (work?.family?.live === 0 && work.startedByStep));
  const isClear = !doubts.some(({ isNew }) => isNew);
  return fresh ?? events.find(({ work }) => isClear || work?.startedByStep) ?? (doubts[0] as Judgement);
}

function isSought(brought: string, { text, pattern }: Expectation): boolean {
  return pattern ? new RegExp(...pattern).test(brought) : text !== undefined && brought.includes(text);
}

function objectionTo(
  work: Work | undefined,
  activity: Activity,
  expectation: Expectation,
  isStrict: boolean,
): Objection | undefined {
  const { wants } = expectation;
  if (isOpenLoop(work)) return 'has not ended';
  if (isStrict && !(work && work.rootStart >= activity.actedAfter)) return 'is older';
  if (!work || work.afterIo) return undefined;
  // Time alone may bring what a test wants to see, and take nothing away that it wants gone.
  const own = activity.changes.filter((change) => change.work?.family === work.family && !change.work?.afterIo);
  if (wants === 'absence' || (wants === 'unknown' && own.some(({ effect }) => effect === 'removes')))
    return 'took away';
  const brought = own.flatMap(({ texts }) => texts);
  const sought = brought.filter((one) => isSought(one, expectation));
  return (sought.length > 0 ? sought : brought).some((one) => activity.replaced.includes(one)) ? 'put back' : undefined;
}
