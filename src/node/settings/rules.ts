import type { Rule, Pattern } from '../../core/protocol/index.js';
import { nearest } from '../../core/text/nearest.js';
import { patternOf } from '../../core/text/pattern.js';
import { Expected, record, structured, text } from './values.js';

const PARTS = ['url', 'selector', 'callSite'];

export function rules(value: unknown): Rule[] {
  const written = structured(value);
  const items = typeof written === 'string' ? written.split(/\s*,\s*/).filter(Boolean) : [written].flat();
  return items.map(rule);
}

function rule(item: unknown): Rule {
  if (item instanceof RegExp) return { url: pattern(item) };
  if (typeof item === 'string') {
    const [, part = 'url', rest = item] = /^(url|selector|site):(.+)$/s.exec(item) ?? [];
    return rule({ [part === 'site' ? 'callSite' : part]: rest });
  }
  const parts = record(item);
  const unknown = Object.keys(parts).find((name) => !PARTS.includes(name));
  if (unknown !== undefined || PARTS.every((name) => parts[name] === undefined)) {
    const hint = unknown === undefined ? '' : `. Did you mean "${nearest(unknown, PARTS)}"?`;
    throw new Expected(`rules that each have a url, a selector or a callSite${hint}`);
  }
  const { url, selector, callSite } = parts;
  return {
    ...(url !== undefined && { url: pattern(url) }),
    ...(selector !== undefined && { selector: text(selector) }),
    ...(callSite !== undefined && { callSite: pattern(callSite) }),
  };
}

function pattern(value: unknown): Pattern {
  return patternOf(value instanceof RegExp ? value : text(value));
}
