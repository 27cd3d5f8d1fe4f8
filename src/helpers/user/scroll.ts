import { PageError } from '../../core/text/errors.js';
import type { Point } from '../dom/points.js';
import { scrollStateOf } from '../dom/scrolling.js';
import { defer, inPage } from '../page/page-function.js';
import { type Input, send, type Subject, subjectOf, userAction } from './action.js';
import { InputWatch } from './input-watch.js';
import { toPoint } from './options.js';
import { aim, type Target } from './targets.js';

/** The browser scrolls on another thread, and tells the page some frames after the wheel's event. */
const STILL_FRAMES = 5;
const MAX_FRAMES = 120;

/** Turns the wheel over the target, by this many pixels. */
export function scroll(target: Target, distance: Partial<Point>): Promise<void> {
  return userAction('scroll', (call) =>
    send(call, subjectOf(call, 'scroll', target), turnWheel, toPoint('A distance', distance)),
  );
}

const turnWheel = inPage('scroll', (context, { target }: Subject, distance: Point): Input => {
  const { element, hit = element, x, y } = aim(context, target, { uncovered: true });
  const [deltaX, deltaY] = [Math.round(distance.x), Math.round(distance.y)];
  if (!deltaX && !deltaY) return { actions: [] };
  let hasArrived = !context.hasRealInput || hit.localName === 'iframe';
  const watch = new InputWatch(context, hit.ownerDocument.defaultView as Window, ['wheel'], () => {
    hasArrived = true;
  });
  const placeOf = (): string => `${hit.scrollLeft},${hit.scrollTop} ${scrollStateOf(hit)}`;
  const confirm = defer(async () => {
    if (!hasArrived) throw new PageError('not-ready', 'the input never reached its page');
    watch.stop();
    for (let frames = 0, still = 0; still < STILL_FRAMES && frames < MAX_FRAMES; frames++) {
      const before = placeOf();
      await context.engine.clock.frame();
      still = placeOf() === before ? still + 1 : 0;
    }
  });
  return {
    actions: [
      { type: 'pointer', x, y },
      { type: 'wheel', x, y, deltaX, deltaY },
    ],
    confirm,
  };
});
