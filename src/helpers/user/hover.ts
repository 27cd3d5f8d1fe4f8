import { inPage } from '../page/page-function.js';
import { send, type Subject, subjectOf, userAction } from './action.js';
import { pointerInput } from './delivery.js';
import type { Target } from './targets.js';

export function hover(target: Target): Promise<void> {
  return userAction('hover', (call) => send(call, subjectOf(call, 'hover over', target), aimAt));
}

const aimAt = inPage('hover', (context, subject: Subject) => pointerInput(context, subject, {}));
