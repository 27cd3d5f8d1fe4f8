import { AutowaitError } from '../../core/text/errors.js';
import { subjectOf, userAction } from './action.js';
import { sendKeys } from './keys.js';
import type { Target } from './targets.js';

/** Types after the text that the field already holds. */
export function type(target: Target, text: string): Promise<void> {
  return userAction('type', (call) =>
    sendKeys(call, subjectOf(call, 'type into', target), { text: textOf('type', text), replaces: false }),
  );
}

/** Replaces the text of a field or an editor. */
export function fill(target: Target, text: string): Promise<void> {
  return userAction('fill', (call) =>
    sendKeys(call, subjectOf(call, 'fill', target), { text: textOf('fill', text), replaces: true }),
  );
}

function textOf(name: string, text: unknown): string {
  if (text !== undefined) return String(text);
  throw new AutowaitError(
    `user.${name}() takes a target and a text, and the text is undefined: user.${name}("#name", "Ada").`,
  );
}
