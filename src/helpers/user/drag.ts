import { IS_CHROMIUM } from '../../web/probe/platform/natives.js';
import { dragByScript, isDraggable } from '../dom/drop.js';
import type { Needs, Point } from '../dom/reach.js';
import type { Call } from '../page/call.js';
import { defer, inPage, resume } from '../page/page-function.js';
import { type Input, send, type Subject, subjectOf, userAction } from './action.js';
import { pointerInput } from './delivery.js';
import { aim, type Target } from './targets.js';

const STOPS = 5;
const AT_THE_END: Needs = { uncovered: true, mayBeUnder: true };

/** For drag and drop, and for apps that follow the pointer. */
export function drag(target: Target, onto: Target): Promise<void> {
  return userAction('drag', async (call) => {
    const [start, end] = [subjectOf(call, 'drag', target), subjectOf(call, 'drag onto', onto)];
    const find = (needs: Needs): Promise<Point> => call.retry(end.action, (page) => page.run(locate, onto, needs));
    // Ahead of the press, so that a failure leaves no button down.
    await find({ hidden: true });
    const { actions, drop } = await send(call, start, grab, onto);
    if (drop) await call.retry(end.action, (page) => page.run(resume, drop));
    else if (actions[0]) await carry(call, actions[0] as Point, () => find(AT_THE_END));
  });
}

/** Moves a pointer that is down in several steps, and lets go at the end. */
async function carry(call: Call, from: Point, findEnd: () => Promise<Point>): Promise<void> {
  const { page } = call;
  let at = { x: from.x, y: from.y };
  const move = async (x: number, y: number): Promise<void> => {
    at = { x: Math.round(x), y: Math.round(y) };
    await call.page.input([{ type: 'pointer', ...at, press: 'held' }]);
    await page.run(nextFrame);
  };
  try {
    await page.run(nextFrame);
    const { x, y } = await findEnd();
    for (let stop = 1; stop <= STOPS; stop++)
      await move(from.x + ((x - from.x) * stop) / STOPS, from.y + ((y - from.y) * stop) / STOPS);
    // The move that enters an element is not yet one over it.
    await move(Math.max(x - 1, 0), y);
  } finally {
    await page.input([{ type: 'pointer', ...at, press: 'up' }]);
  }
}

const nextFrame = inPage('nextFrame', ({ engine }) => engine.clock.frame());

const locate = inPage('locate', (context, target: Target, needs: Needs): Point => {
  const { x, y } = aim(context, target, needs);
  return { x, y };
});

const grab = inPage('drag', async (context, subject: Subject, onto: Target): Promise<Input & { drop?: string }> => {
  const { element, ...from } = aim(context, subject.target, { uncovered: true });
  // Only Chrome's drivers can carry out the browser's own drag and drop.
  if (!isDraggable(element) || (context.hasRealInput && IS_CHROMIUM))
    return pointerInput(context, subject, { press: 'drag' });
  const dropAt = await dragByScript(element, from, () => context.engine.clock.frame());
  return { actions: [], drop: defer(() => dropAt?.(aim(context, onto, AT_THE_END))) };
});
