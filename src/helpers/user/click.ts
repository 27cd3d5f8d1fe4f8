import { parseModifiers } from '../../core/protocol/keys.js';
import { AutowaitError } from '../../core/text/errors.js';
import { inspect } from '../../core/text/inspect.js';
import type { Needs } from '../dom/reach.js';
import { inPage } from '../page/page-function.js';
import { send, type Subject, subjectOf, userAction } from './action.js';
import { pointerInput, type Press } from './delivery.js';
import { optionsOf, type PointerOptions, positionOf } from './options.js';
import type { Target } from './targets.js';

export interface ClickOptions extends PointerOptions {
  button?: 'left' | 'middle' | 'right';
  /** Keys that are held down meanwhile. */
  modifiers?: Array<'Alt' | 'Control' | 'Meta' | 'Shift'>;
}

const BUTTONS = ['left', 'middle', 'right'];

export function click(target: Target, options?: ClickOptions): Promise<void> {
  return userAction('click', (call) =>
    send(call, subjectOf(call, 'click', target), aimAt, ...pressOf('click', options)),
  );
}

export function dblclick(target: Target, options?: ClickOptions): Promise<void> {
  return userAction('dblclick', (call) =>
    send(call, subjectOf(call, 'double-click', target), aimAt, ...pressOf('double', options)),
  );
}

function pressOf(press: 'click' | 'double', given: ClickOptions | undefined): [Press, Needs] {
  const options = optionsOf('A click', given, ['button', 'modifiers', 'position']);
  const { button = 'left', modifiers = [] } = options;
  if (!BUTTONS.includes(button))
    throw new AutowaitError(`There is no button ${inspect(button)}. Use "left", "middle" or "right".`);
  return [
    { press, button: BUTTONS.indexOf(button), hold: parseModifiers([modifiers].flat()) },
    { position: positionOf(options) },
  ];
}

const aimAt = inPage('click', (context, subject: Subject, press: Press, needs: Needs) =>
  pointerInput(context, subject, press, needs),
);
