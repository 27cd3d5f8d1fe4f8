import { typeOf } from './inspect.js';

/** Text matches anywhere, and its `*` stands for anything. A line and a column at its end match whole. */
export function patternOf(rule: string | RegExp): [source: string, flags: string] {
  if (isRegExp(rule)) return [rule.source, rule.flags.replace(/[gy]/g, '')];
  return [
    rule
      .replace(/[\\^$.+?()[\]{}|]/g, '\\$&')
      .replace(/\*+/g, '.*')
      .replace(/:\d+:\d+$/, '$&(?!\\d)'),
    '',
  ];
}

export function isRegExp(value: unknown): value is RegExp {
  return typeOf(value) === 'RegExp';
}
