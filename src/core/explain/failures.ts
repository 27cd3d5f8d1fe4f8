import type { Change, Reason, Scene, SecondLook, WorkSummary } from '../protocol/index.js';
import { OWN_PATH } from '../protocol/index.js';
import type { Failure } from './explainer.js';
import { describeWork, rulesOf } from './pending.js';
import { formatFrame, isLibrary, mostRelevant, parseStack, shortFrame } from './stacks.js';

const MAX_LISTED = 3;
/** A shorter one is unlikely to be the cause of anything. */
const LEAST_JUMP = 1000;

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

/** The text that follows a failed step's own error. */
export function describeFailure(failure: Failure, timeout: number): string {
  const { scene, actions, pending, skipped, jumped } = failure;
  const withPlaces = (texts: string[], verb: string): string[] =>
    texts.map((text) => [text.split('\n')[0], ...place(text, verb)].join('\n'));
  const text = [
    actions.length > 0 && `Last actions: ${actions.join(', ')}`,
    ...(scene ? describeScene(scene) : []),
    section('Messages on the page', describeMessages(scene?.messages ?? [], failure.messages)),
    section(UNDER_WAY, pending.map(describeStart)),
    section('Matched nothing, and so did nothing', failure.missed),
    section('Uncaught errors in the app', withPlaces(failure.errors, 'thrown')),
    section('Failed requests', failure.failedRequests),
    section(
      'Not waited for',
      oneForEachSite(skipped).flatMap((work) => describeSkip(work, timeout)),
    ),
    section('Cut off by a navigation', withPlaces(failure.cutOff, 'started')),
    section('Changed with no known cause, so possibly by unseen work; see hold()', failure.unseen),
    ...failure.hints,
    jumped >= LEAST_JUMP &&
      `Time has jumped ahead by ${(jumped / 1000).toFixed(1)} s in this test. To run in real time, add --autowait-fast-forward=false.`,
  ]
    .filter(Boolean)
    .join('\n');
  if (!scene?.url.startsWith('http') || scene.url.includes(OWN_PATH)) return text;
  // The page's own origin is said once.
  return `Page: ${scene.url}\n${text.replace(new RegExp(`(?<!at |\\()${new URL(scene.url).origin.replace(/\W/g, '\\$&')}(?=/)`, 'g'), '')}`.trim();
}

function describeScene({ reads, latest }: Scene): string[] {
  const ofRead = ({ target, isMissing, change }: Scene['reads'][number]): string => {
    if (!change) return `${target}: ${isMissing ? 'nothing matches it' : 'unchanged since the page loaded'}`;
    return `${target}: ${isMissing ? 'removed by ' : ''}${describeChange(change)}`;
  };
  return [
    section('What last changed the elements that this step read', reads.map(ofRead)),
    section(
      'The last changes to the page',
      latest.map(({ target, change }) => `${target}: ${describeChange(change)}`),
    ),
  ];
}

function describeMessages(shown: string[], earlier: string[]): string[] {
  const gone = earlier.filter((text) => !shown.includes(text)).map((text) => `"${text}" (gone since)`);
  // The latest that has gone keeps a place in the list.
  return shown.map((text) => `"${text}"`).toSpliced(MAX_LISTED - 1, 0, ...gone.toReversed());
}

/** Such as `click #pay → GET /api/charge 404 → showProblem (app.js:3)`. */
export function describeChange({ causes, stack }: Change): string {
  const [frame] = parseStack(stack).filter(({ url }) => !isLibrary(url));
  return (
    [...causes, ...(frame ? [shortFrame(frame)] : [])].join(' → ') || 'the step itself, or work that cannot be seen'
  );
}

function oneForEachSite(works: WorkSummary[]): WorkSummary[] {
  return [...new Map(works.map((work) => [work.rule ?? work.label, work])).values()];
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
  // With such a rule, every step that sets it would time out.
  if (delay >= timeout / 2) return `To get past it, use clock.advance(${Math.ceil(delay)}).`;
  const advice = `add "${rule}" to the "waitFor" setting.`;
  if (skipped === 'no-reply') return `If a reply does come, and is only slow, ${advice}`;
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
