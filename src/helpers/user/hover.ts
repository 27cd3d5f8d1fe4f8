import type { Needs } from '../dom/reach.js';
import { inPage } from '../page/page-function.js';
import { send, type Subject, subjectOf, userAction } from './action.js';
import { pointerInput } from './delivery.js';
import { optionsOf, type PointerOptions, positionOf } from './options.js';
import type { Target } from './targets.js';

export function hover(target: Target, options?: PointerOptions): Promise<void> {
  return userAction('hover', (call) => {
    const position = positionOf(optionsOf('user.hover()', options, ['position']));
    return send(call, subjectOf(call, 'hover over', target), aimAt, { position });
  });
}

const aimAt = inPage('hover', (context, subject: Subject, needs: Needs) => pointerInput(context, subject, {}, needs));
