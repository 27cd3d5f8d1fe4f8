/** What a step's error says of the page that it wanted. */
import type { Expectation, Pattern } from '../protocol/index.js';

const NEGATED = /\bto not\b|\bnot to\b|\.not\.|^\s*Expected: not\b|unequal|^Expected "actual" not/im;
const SEEKS =
  /\bto (?:deep )?(?:include|contain|match|exist|have (?:a )?(?:text|class|string|value|attribute|property)|be (?:above|at least))\b|did not match the regular|\.to(?:Contain|Match|BeGreater)/;
const SOUGHT_TEXT = /\bto (?:include|contain|have (?:text|string|value)) '(.+)'$/;
/** These look for the absence of an absence. */
const NOT_EMPTY = /\b(?:to not|not to) (?:be (?:empty|null|undefined)|equal (?:''|\+?0|null|undefined))$/;

export function expectationOf(error: unknown): Expectation {
  const { message = '', operator = '', code, matcherResult, ...fields } = Object(error) as Record<string, never>;
  const { expected, actual } = (matcherResult ?? fields) as { expected?: unknown; actual?: unknown };
  const [line = ''] = String(message).split('\n');
  if (NOT_EMPTY.test(line)) return { wants: 'presence' };
  // The words of an assertion, without the texts that it quotes.
  const words = String(message).replace(/'(?:[^'\\\n]|\\.)*'/g, "''");
  if (
    NEGATED.test(words) ||
    (code === 'ERR_ASSERTION' && /^(not|doesNot|!)/.test(operator)) ||
    /to be (empty|below|at most|hidden)/.test(words)
  )
    return { wants: 'absence' };
  if (SEEKS.test(words)) return { wants: 'presence', text: SOUGHT_TEXT.exec(line)?.[1], pattern: patternIn(line) };
  if (typeof expected === 'string' && typeof actual === 'string')
    return actual.includes(expected) ? { wants: 'absence' } : { wants: 'presence', text: expected };
  const [wanted, found] = [sizeOf(expected), sizeOf(actual)];
  if (wanted === undefined || found === undefined) return { wants: 'unknown' };
  return { wants: wanted === 0 || wanted < found ? 'absence' : 'presence' };
}

function patternIn(line: string): Pattern | undefined {
  const [, source, flags = ''] = /(?:to match|regular expression) \/(.+)\/([imsu]*)(?:\. Input:)?$/.exec(line) ?? [];
  try {
    return source ? [new RegExp(source, flags).source, flags] : undefined;
  } catch {
    // A custom message only looks like one.
    return undefined;
  }
}

function sizeOf(value: unknown): number | undefined {
  if (Array.isArray(value)) return value.length;
  return typeof value === 'number' ? value : undefined;
}

/** No change to the page puts these right. */
export function isTypo(error: unknown): boolean {
  const { name, message } = Object(error) as Partial<Error>;
  if (name === 'ReferenceError' || name === 'SyntaxError') return !/JSON/.test(String(message));
  return (
    String(message).startsWith('Invalid Chai property') ||
    (name === 'TypeError' && / is not a (function|constructor)/.test(String(message)))
  );
}
