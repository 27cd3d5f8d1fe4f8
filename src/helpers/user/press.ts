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
    // A single character may be one of a password.
    const verb = `press ${chord.hold.length > 0 || (chord.keys[0] ?? '').length > 2 ? [...chord.hold, ...chord.keys].join('+') : 'a key'}`;
    if (second === undefined) await send(call, { target: ':focus', action: verb }, atFocus, chord);
    else await sendKeys(call, subjectOf(call, `${verb} on`, first), chord);
  });
}

const atFocus = inPage('pressAtFocus', (context, { action }: Subject, chord: Chord) => {
  const { document: page } = context.window;
  if (!page.hasFocus()) context.window.focus();
  return keyInput(context, action, { element: focusedIn(page) ?? page.documentElement }, chord);
});
