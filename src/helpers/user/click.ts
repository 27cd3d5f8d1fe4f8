import { parseModifiers } from '../../core/protocol/keys.js';
import { AutowaitError } from '../../core/text/errors.js';
import { inspect } from '../../core/text/inspect.js';
import { inPage } from '../page/page-function.js';
import { send, type Subject, subjectOf, userAction } from './action.js';
import { pointerInput, type Press } from './delivery.js';
import type { Target } from './targets.js';

export interface ClickOptions {
  button?: 'left' | 'middle' | 'right';
  /** Keys that are held down meanwhile. */
  modifiers?: Array<'Alt' | 'Control' | 'Meta' | 'Shift'>;
}

const BUTTONS = ['left', 'middle', 'right'];

export function click(target: Target, options?: ClickOptions): Promise<void> {
  return userAction('click', (call) => send(call, subjectOf(call, 'click', target), aimAt, pressOf('click', options)));
}

export function dblclick(target: Target, options?: ClickOptions): Promise<void> {
  return userAction('dblclick', (call) =>
    send(call, subjectOf(call, 'double-click', target), aimAt, pressOf('double', options)),
  );
}

function pressOf(press: 'click' | 'double', options: ClickOptions | undefined): Press {
  // A callback of forEach() gets an index here, and a hook's function gets `done`.
  const { button = 'left', modifiers = [], ...rest } = typeof options === 'object' ? { ...options } : {};
  const [unknown] = Object.keys(rest);
  if (unknown) throw new AutowaitError(`A click has no option "${unknown}". It takes "button" and "modifiers".`);
  if (!BUTTONS.includes(button))
    throw new AutowaitError(`There is no button ${inspect(button)}. Use "left", "middle" or "right".`);
  return { press, button: BUTTONS.indexOf(button), hold: parseModifiers([modifiers].flat()) };
}

const aimAt = inPage('click', (context, subject: Subject, press: Press) => pointerInput(context, subject, press));
