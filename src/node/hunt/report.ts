import { hideSecrets } from '../../core/text/secrets.js';
import { writeOrder } from '../settings/replay.js';
import type { Outcome } from './hunt.js';
import type { Failure, Finding } from './trials.js';

const MAX_BROKEN = 5;

/** 1 for a race, 0 for none, and 2 if the hunt could not look. */
export function exitCodeOf({ findings, broken, left, tried }: Outcome): number {
  if (findings.length > 0) return 1;
  return broken.length > 0 || (tried === 0 && left.length > 0) ? 2 : 0;
}

/** `args` are those that the hunt was given for Mocha. */
export function describeOutcome({ findings, broken, left, tried }: Outcome, args: string[]): string {
  if (broken.length > 0) {
    const lines = broken.slice(0, MAX_BROKEN).map((failure) => `  - ${nameOf(failure)}: ${summaryOf(failure)}`);
    return ['The suite fails in its ordinary order, so it was not hunted. Make these pass first:', ...lines].join('\n');
  }
  const command = ['npx mocha --require autowait', ...args.map(quoted)].join(' ');
  const reports = findings.map(({ failure, sentence, order }, index) =>
    [
      hideSecrets(`${index + 1}) ${nameOf(failure)} ${sentence}.`),
      `   ${summaryOf(failure)}`,
      ...(order ? [`   Replay: ${command} --autowait-replay=${writeOrder(order)}`] : []),
    ].join('\n'),
  );
  const orders = `${tried} other ${tried === 1 ? 'order' : 'orders'}`;
  const rest = left.length > 0 ? [['It did not get to:', ...left.map((line) => `  - ${line}`)].join('\n')] : [];
  return [...reports, `The hunt has tried ${orders}, and found ${countFindings(findings)}.`, ...rest].join('\n\n');
}

/** A finding with no order to replay is a test that fails at random. */
function countFindings(findings: Finding[]): string {
  const races = findings.filter(({ order }) => order).length;
  const random = findings.length - races;
  const text = races === 1 ? '1 race' : `${races || 'no'} races`;
  if (random === 0) return text;
  return `${text}, and ${random === 1 ? '1 test that fails' : `${random} tests that fail`} at random`;
}

function nameOf({ title, part }: Failure): string {
  return `${title.includes('"') ? title : `"${title}"`} (${part.file})`;
}

/** The message's first line. If that introduces a list, as "Still pending:" does, the first item too. */
function summaryOf({ message }: Failure): string {
  return hideSecrets(message.replace(/:\n *- /, ': ').split('\n')[0] ?? '');
}

function quoted(word: string): string {
  if (/^[\w@+=:,./-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word.replaceAll('"', '\\"')}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
