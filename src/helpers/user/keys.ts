import { AutowaitError } from '../../core/text/errors.js';
import { editorFocus, isForeignFrame, isHiddenField, mayBeEditor } from '../dom/editors.js';
import { beginFilling, beginTyping, refusal } from '../dom/fields.js';
import { focusedIn } from '../dom/flat-tree.js';
import { focus } from '../dom/focus.js';
import type { Call } from '../page/call.js';
import { inPage, type PageContext } from '../page/page-function.js';
import { type Input, send, settleMidway, type Subject } from './action.js';
import { type Chord, keyInput, pointerInput } from './delivery.js';
import { aim } from './targets.js';

/** Text that follows or replaces what is there, or a key. */
export type Keys = { text: string; replaces: boolean } | Chord;

type KeyInput = Input & { isClick?: boolean };

/** Sends keys to a field. An editor that takes no focus itself is clicked first, as a person would. */
export async function sendKeys(call: Call, subject: Subject, keys: Keys): Promise<void> {
  const { isClick } = await send(call, subject, atTarget, keys, false);
  if (!isClick) return;
  await settleMidway(call);
  await send(call, subject, atTarget, keys, true);
}

const atTarget = inPage(
  'keys',
  async (context, subject: Subject, keys: Keys, wasClicked: boolean): Promise<KeyInput> => {
    const { target, action } = subject;
    const found = aim(context, target, { enabled: true });
    const { element } = found;
    const isPlain = !wasClicked && !isHiddenField(found) && !isForeignFrame(element);
    const input = isPlain && (await toField(context, element, action, keys));
    if (input) return input;

    if (isHiddenField(found)) element.focus();
    const isFocused = element.matches(':focus-within') || element === focusedIn(element.ownerDocument);
    const replaces = 'text' in keys && keys.replaces;
    const editor = (isFocused || wasClicked) && editorFocus(element, replaces);
    if (editor && !('text' in keys)) return keyInput(context, action, { element: editor.element }, keys);
    if (editor && 'text' in keys) {
      // The caret stays where earlier input has left it.
      const first = replaces || wasClicked || isHiddenField(found) ? editor.first : [];
      return keyInput(
        context,
        action,
        { ...editor, first },
        { keys: replaces && !keys.text ? ['Backspace'] : [...keys.text] },
      );
    }
    if (!wasClicked && mayBeEditor(element))
      return { ...pointerInput(context, subject, { press: 'click' }), isClick: true };
    if (replaces) throw refusal(element, action);
    throw new AutowaitError(
      `Could not ${action}: it takes no focus, so the keys would go elsewhere. Aim at the field inside it, or click it and then use user.press().`,
    );
  },
);

async function toField(
  context: PageContext,
  element: HTMLElement,
  action: string,
  keys: Keys,
): Promise<Input | undefined> {
  if (!('text' in keys)) {
    const focused = focus(element);
    return focused && keyInput(context, action, focused, keys);
  }
  const typing = (keys.replaces ? beginFilling : beginTyping)(element, keys.text, action);
  if (!typing) return undefined;
  // An editor learns of the selection from an event.
  if (keys.replaces && typing.aimed.isContentEditable) await context.engine.clock.frame();
  return typing.keys.length > 0 ? keyInput(context, action, typing, { keys: typing.keys }) : { actions: [] };
}
