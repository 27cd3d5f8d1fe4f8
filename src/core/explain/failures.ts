import type { Notes, Reason, SecondLook, WorkSummary } from '../protocol/index.js';
import { describeWork, rulesOf } from './pending.js';
import { formatFrame, parseStack, mostRelevant } from './stacks.js';

const MAX_LISTED = 4;
/** A shorter one would show as none. */
const LEAST_JUMP = 50;

/** What to call work that was skipped for each reason, and whether it may never end. */
const SKIPS: Partial<Record<Reason, [what: string, mayBeEndless?: true]>> = {
  'long-timer': ['a long timer'],
  'slow-interval': ['a slow interval', true],
  loop: ['a loop, taken for a poller or a clock', true],
  'long-animation': ['a long animation'],
  'endless-animation': ['it never ends'],
  'long-poll': ['taken for a long poll', true],
  'no-reply': ['no reply came in time'],
  unasked: ['a stream that was still talking', true],
  'other-origin': ['work inside a frame of another origin cannot be seen'],
  stalled: ['it did not end in time', true],
  held: ['network.hold() keeps it back'],
  ignored: ['it matches the "ignore" setting', true],
  'timed-out': ['an earlier step gave up on it'],
};

const UNDER_WAY =
  'Still under way when the step failed. To wait for it, put `await settled()` after the action, or move the action into a `before` hook';

interface Nested {
  parent?: Nested | undefined;
}

export interface Seen {
  title: string;
  suite: Nested | undefined;
  failed: boolean;
  notes?: Notes | undefined;
  skipped?: WorkSummary[] | undefined;
  pending?: WorkSummary[] | undefined;
}

type Problems = Partial<Pick<Notes, 'errors' | 'failedRequests' | 'unseen' | 'cutOff' | 'missed'>>;

/** Tells what a failed step's own error cannot. What went wrong in a hook also counts for the tests that it set up. */
export class Explainer {
  readonly #ofSuite = new WeakMap<Nested, Problems[]>();
  #ofTest: Problems[] = [];
  /** How far time has jumped in the steps of each suite. */
  readonly #jumped = new WeakMap<Nested, number>();

  constructor(private readonly timeout: number) {}

  /** Takes every step, in order. Gives the explanation, if the step failed and there is one. */
  see({ title, suite, failed, notes, skipped = [], pending = [] }: Seen): string {
    const own = notes ? [problemsIn(notes)] : [];
    const problems = [...this.#ofTest, ...own];
    this.#ofTest = title.startsWith('"before each"') && !failed ? problems : [];
    for (let outer = suite; failed && outer; outer = outer.parent)
      problems.unshift(...(this.#ofSuite.get(outer) ?? []));
    if (suite && notes && title.startsWith('"before all"'))
      this.#ofSuite.set(suite, [...(this.#ofSuite.get(suite) ?? []), ...own]);
    // What a test did not act on may be what a later one misses.
    else if (suite && notes?.missed.length && !title.startsWith('"'))
      this.#ofSuite.set(suite, [...(this.#ofSuite.get(suite) ?? []), { missed: notes.missed }]);
    if (suite && notes?.jumped) this.#jumped.set(suite, (this.#jumped.get(suite) ?? 0) + notes.jumped);
    if (!failed) return '';
    let jumped = 0;
    for (let outer = suite; outer; outer = outer.parent) jumped += this.#jumped.get(outer) ?? 0;
    const all = (list: keyof Problems): string[] => [...new Set(problems.flatMap((trouble) => trouble[list] ?? []))];
    const withPlaces = (list: keyof Problems, verb: string): string[] =>
      all(list).map((text) => [text.split('\n')[0], ...place(text, verb)].join('\n'));
    return [
      section(UNDER_WAY, pending.map(describeStart)),
      section('Matched nothing, and so did nothing', all('missed')),
      section(
        'Not waited for',
        skipped.flatMap((work) => describeSkip(work, this.timeout)),
      ),
      section('Cut off by a navigation', withPlaces('cutOff', 'started')),
      section('Uncaught errors in the app', withPlaces('errors', 'thrown')),
      section('Failed requests', all('failedRequests')),
      section('Changed with no known cause, so possibly by unseen work; see hold()', all('unseen')),
      ...(notes?.hints ?? []),
      jumped >= LEAST_JUMP &&
        `Time has jumped ahead by ${(jumped / 1000).toFixed(1)} s in this suite. To run in real time, add --autowait-fast-forward=false.`,
    ]
      .filter(Boolean)
      .join('\n');
  }
}

function problemsIn({ errors, failedRequests, unseen, cutOff, missed }: Notes): Problems {
  return { errors, failedRequests, unseen, cutOff, missed };
}

function section(heading: string, entries: string[]): string {
  const distinct = [...new Set(entries)];
  const lines = distinct.slice(0, MAX_LISTED).map((entry) => `  - ${entry.replaceAll('\n', '\n    ')}`);
  if (distinct.length > MAX_LISTED) lines.push(`  - and ${distinct.length - MAX_LISTED} more`);
  return lines.length > 0 ? [`${heading}:`, ...lines].join('\n') : '';
}

function place(stack: string, verb: string): string[] {
  return mostRelevant(parseStack(stack), 1).map((frame) => `${verb} ${formatFrame(frame)}`);
}

function describeStart(work: WorkSummary): string {
  return [describeWork(work), ...place(work.stack, 'started')].join('\n');
}

function describeSkip(work: WorkSummary, timeout: number): string[] {
  const [what, mayBeEndless] = (work.skipped && SKIPS[work.skipped]) ?? [];
  if (!what) return [];
  const advice = remedy(work, timeout, mayBeEndless || work.repeats);
  return [[`${describeWork(work)}: ${what}`, ...place(work.stack, 'started'), advice].join('\n')];
}

function remedy({ skipped, rule, delay = 0 }: WorkSummary, timeout: number, mayBeEndless = false): string {
  if (skipped === 'held') return 'To let it go, call the function that network.hold() gave.';
  if (skipped === 'timed-out') return 'To wait longer, raise the "timeout" setting.';
  if (skipped === 'endless-animation') return 'To wait for its removal, use wait.until().';
  if (skipped === 'other-origin' || !rule) return 'To wait for its result, use wait.until().';
  const longer = delay >= timeout ? `, and raise "timeout" to ${delay + timeout}` : '';
  const advice = `add "${rule}" to the "waitFor" setting${longer}.`;
  return mayBeEndless ? `If it ends by itself, ${advice} If not, use wait.until().` : `To wait for it, ${advice}`;
}

/** What a step needed its second look for, and how to do without. */
export function describeSecondLook({ needed, ends, isOlder }: SecondLook): string {
  const what = needed.map(describeWork).join(' and ') || 'work that cannot be seen';
  const advice = ends ? `add ${rulesOf(needed)} to the "waitFor" setting` : 'use wait.until()';
  const warning = isOlder
    ? ` The last action did not start that work, so it may have repaired what the action left broken. To rule that out, set "secondLook" to "strict".`
    : '';
  return `It needed ${what}. To pass at the first look, ${advice}.${warning}`;
}

export function describeLongPoll(work: WorkSummary): string {
  return (
    `The page opened ${describeWork(work)} as it loaded, and it did not end in ${Math.round(work.age)} ms. ` +
    `It is taken for a long poll from now on. To save that wait, add ${rulesOf([work])} to the "ignore" setting.`
  );
}
