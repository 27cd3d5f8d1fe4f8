import { clock } from '../../web/harness/context.js';
import { driver } from '../../web/harness/channel.js';
import { IS_CHROMIUM } from '../../web/probe/platform/natives.js';
import { dropByScript, isDraggable } from '../dom/drop.js';
import type { Point } from '../dom/reach.js';
import { deliver, input } from './delivery.js';
import { aim, nameOf, type Target } from './targets.js';

const STOPS = 5;
/** Only Chrome's driver can carry out the browser's own drag and drop. */
export const dragsNatively = (): boolean => driver() !== undefined && IS_CHROMIUM;

export async function drag(target: Target, onto: Target): Promise<void> {
  // Ahead of the press, so that a failure leaves no button down.
  await aim(onto, 'drag onto', { hidden: true });
  const { element, ...from } = await aim(target, 'drag', { uncovered: true });
  const findEnd = (): Promise<Point> => aim(onto, 'drag onto', { uncovered: true, mayBeUnder: true });
  if (isDraggable(element) && !dragsNatively()) return dropByScript(element, from, findEnd, () => clock.frame());
  await deliver({ type: 'pointer', ...from, press: 'drag' }, { element, action: `drag ${nameOf(target)}` });
  await carry(from, findEnd);
}

/** Moves a pointer that is down in several steps, and lets go at the end. */
export async function carry(from: Point, findEnd: () => Promise<Point>): Promise<void> {
  let at = from;
  const move = async (x: number, y: number): Promise<void> => {
    at = { x: Math.round(x), y: Math.round(y) };
    await input({ type: 'pointer', ...at, press: 'held' });
    await clock.frame();
  };
  try {
    await clock.frame();
    const { x, y } = await findEnd();
    for (let stop = 1; stop <= STOPS; stop++)
      await move(from.x + ((x - from.x) * stop) / STOPS, from.y + ((y - from.y) * stop) / STOPS);
    // The move that enters an element is not yet one over it.
    await move(Math.max(x - 1, 0), y);
  } finally {
    await input({ type: 'pointer', ...at, press: 'up' });
  }
}
