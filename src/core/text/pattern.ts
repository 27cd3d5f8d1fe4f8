import { typeOf } from './inspect.js';

/** What a browser, or `URLSearchParams`, may escape in a URL. */
const ESCAPED = /[^\w%&*./=?#-]/u;

/**
 * Text matches anywhere, and its `*` stands for anything. A line and a column at its end match whole. It may be written
 * as in the app's source: relative, and with nothing escaped.
 */
export function patternOf(rule: string | RegExp): [source: string, flags: string] {
  if (isRegExp(rule)) return [rule.source, rule.flags.replace(/[gy]/g, '')];
  const text = rule
    .replace(/^(\.\.?\/)+/, '/')
    .replace(/^https?:\/\/[^/*?#]+(?=\/)/i, (origin) => (URL.canParse(origin) ? new URL(origin).origin : origin));
  const source = text.replace(/\*+|./gsu, (part) => (part[0] === '*' ? '.*' : waysToWrite(part)));
  return [/:\d+:\d+$/.test(text) ? `${source}(?!\\d)` : source, ''];
}

function waysToWrite(character: string): string {
  const literal = character.replace(/[\\^$.+?()[\]{}|]/, '\\$&');
  if (!ESCAPED.test(character)) return literal;
  const bytes = [...new TextEncoder().encode(character)].map((byte) => `%${byte.toString(16).padStart(2, '0')}`);
  return `(?:${literal}|${bytes.join('').toUpperCase()}${character === ' ' ? '|\\+' : ''})`;
}

export function isRegExp(value: unknown): value is RegExp {
  return typeOf(value) === 'RegExp';
}
