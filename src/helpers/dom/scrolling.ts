import { frameOf } from '../../web/probe/platform/windows.js';
import { ancestorsOf } from './flat-tree.js';
import type { Point } from './points.js';

/** Parts of a scroller's size. One of them brings an element out from under a sticky header, footer or column. */
const SHIFTS = [-0.25, 0.25, -0.42, 0.42];

/** Each box that can scroll `element`, through frames, from the inside out. */
export function scrollersOf(element: Element): Element[] {
  const { scrollingElement, defaultView } = element.ownerDocument;
  const own = ancestorsOf(element).filter(
    (one) =>
      one !== element &&
      (one.scrollHeight > one.clientHeight || one.scrollWidth > one.clientWidth) &&
      (one === scrollingElement || !/^(visible|clip| )+$/.test(getComputedStyle(one).overflow)),
  );
  const frame = defaultView && frameOf(defaultView);
  return frame ? [...own, ...scrollersOf(frame)] : own;
}

/** It changes when `element` is scrolled. */
export function scrollStateOf(element: Element): string {
  return scrollersOf(element)
    .flatMap(({ scrollLeft, scrollTop }) => (scrollLeft || scrollTop ? `${scrollLeft},${scrollTop}` : []))
    .join(' ');
}

export function scrollToMiddle(element: Element): void {
  element.scrollIntoView({ block: 'center', inline: 'center', behavior: 'instant' });
}

/** For an element that may be larger than what shows it. */
export function scrollPointToMiddle(element: Element, pointOf: () => Point): void {
  scrollToMiddle(element);
  const page = element.ownerDocument;
  for (const scroller of scrollersOf(element).filter(({ ownerDocument }) => ownerDocument === page)) {
    const corner = scroller === page.scrollingElement ? { x: 0, y: 0 } : scroller.getBoundingClientRect();
    const { x, y } = pointOf();
    const [left, top] = [x - corner.x - scroller.clientWidth / 2, y - corner.y - scroller.clientHeight / 2];
    scroller.scrollBy({ left, top, behavior: 'instant' });
  }
}

/** Scrolls `element` a little each way, and stays where `find` finds something. */
export function findByScrolling<T>(element: Element, find: () => T | undefined): T | undefined {
  for (const scroller of scrollersOf(element)) {
    const { scrollLeft: left, scrollTop: top, clientWidth, clientHeight } = scroller;
    const places = SHIFTS.flatMap((part) => [
      { left, top: top + part * clientHeight },
      { left: left + part * clientWidth, top },
    ]);
    for (const place of places) {
      scroller.scrollTo({ ...place, behavior: 'instant' });
      const found = (scroller.scrollLeft !== left || scroller.scrollTop !== top) && find();
      if (found) return found;
    }
    scroller.scrollTo({ left, top, behavior: 'instant' });
  }
  return undefined;
}
