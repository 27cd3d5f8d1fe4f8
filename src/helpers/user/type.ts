import { AutowaitError } from '../../core/text/errors.js';
import { beginFilling, beginTyping } from '../dom/fields.js';
import { inPage } from '../page/page-function.js';
import { type Input, send, type Subject, subjectOf, userAction } from './action.js';
import { keyInput } from './delivery.js';
import { aim, type Target } from './targets.js';

/** Types after the text that the field already holds. */
export function type(target: Target, text: string): Promise<void> {
  return userAction('type', (call) =>
    send(call, subjectOf(call, 'type into', target), write, textOf('type', text), false),
  );
}

/** Replaces the text of a field or an editable element. */
export function fill(target: Target, text: string): Promise<void> {
  return userAction('fill', (call) => send(call, subjectOf(call, 'fill', target), write, textOf('fill', text), true));
}

function textOf(name: string, text: unknown): string {
  if (text !== undefined) return String(text);
  throw new AutowaitError(
    `user.${name}() takes a target and a text, and the text is undefined: user.${name}("#name", "Ada").`,
  );
}

const write = inPage('type', async (context, subject: Subject, text: string, replaces: boolean): Promise<Input> => {
  const { element } = aim(context, subject.target, { enabled: true });
  const typing = (replaces ? beginFilling : beginTyping)(element, text, subject.action);
  const { keys, aimed } = typing;
  // An editor learns of the selection from an event.
  if (replaces && aimed.isContentEditable) await context.engine.clock.frame();
  return keys.length > 0 ? keyInput(context, subject.action, typing, { keys }) : { actions: [] };
});
