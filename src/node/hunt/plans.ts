/** Chooses the answers to keep back, from what an ordinary run of a file has shown. */
import type { Action, Late } from '../../core/protocol/index.js';
import { type Answer, requestPattern } from '../host/late-answers.js';
import type { Trial } from './trials.js';

/** Beyond this, to let one answer come first is to hold more than a browser has connections for. */
const MAX_FOR_FIRST = 5;
/** What may differ between two runs: a number, or a longer word with a digit in it. */
const ID = /(?<=[/=.-])(?:\d[\d.]*|(?=[\w-]*\d)[\w-]{8,})(?=[/&?.]|$)/g;

/** The answers to what one action, or one load, has set off. */
interface Burst {
  late: Late[];
  /** Those that the next action could go ahead of. */
  overlapping: Late[];
}

/**
 * Each plan is one run, and changes every burst at once. `again` is another ordinary run, which shows the URLs that
 * stay the same.
 */
export function plansFor({ answers, steps }: Trial, again: Trial): Late[][] {
  const asked = answers.toSorted((one, other) => one.askedAt - other.askedAt);
  const steady = new Set(again.answers.map(({ request }) => request));
  const lateOf = (answer: Answer): Late => {
    const request = steady.has(answer.request) ? answer.request : answer.request.replace(ID, '*');
    const pattern = requestPattern(request);
    return { request, nth: asked.filter((other) => pattern.test(other.request)).indexOf(answer) };
  };
  const actions = steps.flatMap(({ notes }) => notes?.actions ?? []);
  const bursts = [undefined, ...actions].map((action, index): Burst => {
    const next = actions[index];
    const own = asked.filter(({ askedAt }) => askedAt >= (action?.at ?? 0) && askedAt < (next?.at ?? Infinity));
    const overlapping = own.filter((answer) => mayOverlap(answer, own, action, next));
    return {
      // An app's own requests race more often than its scripts.
      late: own.toSorted((one, other) => Number(one.isScript) - Number(other.isScript)).map(lateOf),
      overlapping: overlapping.map((answer) => ({ ...lateOf(answer), overlaps: true })),
    };
  });
  const rounds = [...Array.from({ length: Math.max(...bursts.map(({ late }) => late.length)) }).keys()];
  const isSmall = ({ late }: Burst, round: number): boolean =>
    late.length > 2 && late.length <= MAX_FOR_FIRST && round < late.length;
  const plans = [
    // Of two actions in a row, only one at a time goes early.
    ...[0, 1].map((parity) =>
      bursts.filter((_, index) => index % 2 === parity).flatMap(({ overlapping }) => overlapping),
    ),
    ...rounds.map((round) => bursts.flatMap(({ late }) => late[round] ?? [])),
    ...rounds.map((round) =>
      bursts.filter((burst) => isSmall(burst, round)).flatMap(({ late }) => late.toSpliced(round, 1)),
    ),
  ];
  return plans.filter((plan) => plan.length > 0);
}

/** The spec has not looked at the page between the two actions, and the second one's target does not come with an answer. */
function mayOverlap(answer: Answer, burst: Answer[], action: Action | undefined, next: Action | undefined): boolean {
  if (!action || action.label.startsWith('load ') || answer.isScript || !next?.follows) return false;
  return !next.follows.some((cause) => burst.some(({ url }) => cause.includes(url)));
}
