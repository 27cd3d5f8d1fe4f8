import type { Notes, Reason, WorkSummary } from '../protocol/index.js';
import { describeWork, ignoreRule } from './pending.js';
import { formatFrame, parseStack, telling } from './stacks.js';

const MAX_LISTED = 4;

const raise = (setting: string): string => `To wait for it, raise the "${setting}" setting, or use wait.until().`;
/** For each reason to skip: what to call the work, and how to have it waited for. */
const SKIPS: Partial<Record<Reason, [what: string, remedy: string]>> = {
  'long-timer': ['a long timer', raise('timerLimit')],
  'slow-interval': ['a slow interval', raise('intervalLimit')],
  loop: ['a loop, taken for a poller or a clock', raise('loopLimit')],
  'long-animation': ['a long animation', raise('animationLimit')],
  'endless-animation': ['it never ends', 'To wait for its removal, use wait.until().'],
  'long-poll': ['taken for a long poll', raise('timeout')],
  'no-reply': ['no reply came in time', raise('replyLimit')],
  stalled: ['it did not end in time', raise('replyLimit')],
  ignored: ['it matches the "ignore" setting', 'To wait for it, change that setting.'],
  'timed-out': ['an earlier step gave up on it', 'To wait longer, raise the "timeout" setting.'],
};

interface Nested {
  parent?: Nested | undefined;
}

export interface Seen {
  title: string;
  suite: Nested | undefined;
  failed: boolean;
  notes?: Notes | undefined;
  skipped?: WorkSummary[] | undefined;
}

type Trouble = Pick<Notes, 'errors' | 'failedRequests' | 'unseen'>;

/** Tells what a failed step's own error cannot. What went wrong in a hook also counts for the tests that it set up. */
export class Explainer {
  readonly #ofSuite = new WeakMap<Nested, Trouble[]>();
  #ofTest: Trouble[] = [];

  /** Takes every step, in order. Gives the explanation, if the step failed and there is one. */
  see({ title, suite, failed, notes, skipped = [] }: Seen): string {
    const own = notes ? [{ errors: notes.errors, failedRequests: notes.failedRequests, unseen: notes.unseen }] : [];
    const troubles = [...this.#ofTest, ...own];
    this.#ofTest = title.startsWith('"before each"') && !failed ? troubles : [];
    for (let outer = suite; failed && outer; outer = outer.parent)
      troubles.unshift(...(this.#ofSuite.get(outer) ?? []));
    if (suite && notes && title.startsWith('"before all"'))
      this.#ofSuite.set(suite, [...(this.#ofSuite.get(suite) ?? []), ...own]);
    if (!failed) return '';
    const all = (list: keyof Trouble): string[] => [...new Set(troubles.flatMap((trouble) => trouble[list]))];
    return [
      section('Not waited for', skipped.flatMap(describeSkip)),
      section('Uncaught errors in the app', all('errors').map(describeError)),
      section('Failed requests', all('failedRequests')),
      section('Changed with no known cause, so possibly by unseen work; see hold()', all('unseen')),
      ...(notes?.hints ?? []),
    ]
      .filter(Boolean)
      .join('\n');
  }
}

function section(heading: string, entries: string[]): string {
  const distinct = [...new Set(entries)];
  const lines = distinct.slice(0, MAX_LISTED).map((entry) => `  - ${entry.replaceAll('\n', '\n    ')}`);
  if (distinct.length > MAX_LISTED) lines.push(`  - and ${distinct.length - MAX_LISTED} more`);
  return lines.length > 0 ? [`${heading}:`, ...lines].join('\n') : '';
}

function place(stack: string, verb: string): string[] {
  return telling(parseStack(stack), 1).map((frame) => `${verb} ${formatFrame(frame)}`);
}

function describeSkip(work: WorkSummary): string[] {
  const [what, remedy] = (work.skipped && SKIPS[work.skipped]) ?? [];
  return what ? [[`${describeWork(work)}: ${what}`, ...place(work.stack, 'started'), remedy].join('\n')] : [];
}

function describeError(text: string): string {
  return [text.split('\n')[0], ...place(text, 'thrown')].join('\n');
}

export function describeLongPoll(work: WorkSummary): string {
  return (
    `The page opened ${describeWork(work)} as it loaded, and it did not end in ${Math.round(work.age)} ms. ` +
    `It is taken for a long poll from now on. To save that wait, add "${ignoreRule(work)}" to the "ignore" setting.`
  );
}
