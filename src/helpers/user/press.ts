import { parseChord } from '../../core/protocol/keys.js';
import { focusedIn } from '../dom/flat-tree.js';

import { inPage } from '../page/page-function.js';
import { send, type Subject, subjectOf, userAction } from './action.js';
import { type Chord, keyInput } from './delivery.js';
import { sendKeys } from './keys.js';
import type { Target } from './targets.js';

/** Presses a key, such as `Enter` or `Control+a`, where the focus is. */
export function press(key: string): Promise<void>;
export function press(target: Target, key: string): Promise<void>;
export function press(first: Target, second?: string): Promise<void> {
  return userAction('press', async (call) => {
    const chord = parseChord(String(second ?? first));
    if (second === undefined) await send(call, { target: ':focus', action: 'press a key' }, atFocus, chord);
    else await sendKeys(call, subjectOf(call, 'press a key on', first), chord);
  });
}

const atFocus = inPage('pressAtFocus', (context, { action }: Subject, chord: Chord) => {
  const { document: page } = context.window;
  if (!page.hasFocus()) context.window.focus();
  return keyInput(context, action, { element: focusedIn(page) ?? page.documentElement }, chord);
});
