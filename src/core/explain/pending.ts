import type { WorkSummary } from '../protocol/index.js';
import { formatFrame, parseStack, mostRelevant } from './stacks.js';

const MAX_LISTED = 8;

export function describeWork({ kind, label }: WorkSummary): string {
  return `${kind} ${label}`;
}

/** The rules that match `works`, each in quotes. */
export function rulesOf(works: WorkSummary[]): string {
  const rules = new Set(works.slice(0, MAX_LISTED).flatMap(({ rule }) => rule ?? []));
  return [...rules].map((rule) => `"${rule}"`).join(' and ') || 'a rule for it';
}

/** The message of a settle that ran out of time. */
export function timedOutMessage(pending: WorkSummary[], timeout: number): string {
  const lines = pending
    .slice(0, MAX_LISTED)
    .flatMap((work) => [
      `  - ${describeWork(work)}, for ${Math.round(work.age)} ms`,
      ...mostRelevant(parseStack(work.stack), 3).map((frame) => `      ${formatFrame(frame)}`),
    ]);
  if (pending.length > MAX_LISTED) lines.push('  - and more');
  const [first] = pending;
  const canIgnore = pending.slice(0, MAX_LISTED).every(({ rule }) => rule);
  let advice = canIgnore ? ` If it never ends, add ${rulesOf(pending)} to the "ignore" setting.` : '';
  if (!first || first.kind === 'hold') advice = ' Call the function that hold() returned when that work ends.';
  return [
    `The app did not settle in ${timeout} ms. Still pending:`,
    ...lines,
    `If it is only slow, raise the "timeout" setting.${advice}`,
  ].join('\n');
}
