import { describeElement } from '../../core/text/inspect.js';
import { frameOf, parentOf } from '../../web/probe/platform/windows.js';
import { boxesOf, isPartOf } from './flat-tree.js';

export interface Point {
  /** In the top window's viewport. */
  x: number;
  y: number;
}

export interface Aim extends Point {
  element: HTMLElement;
}

export interface Needs {
  enabled?: boolean;
  uncovered?: boolean;
  /** It need only be there. */
  hidden?: boolean;
  /** What is being dragged may lie over it. */
  mayBeUnder?: boolean;
}

/** Where to point at the first of `matches` that is visible, or why there is nowhere. */
export function reachAny(matches: Element[], needs: Needs): Aim | string {
  const element = (matches.find(isVisible) ?? matches[0]) as HTMLElement | undefined;
  return element ? reach(element, needs) : 'no element matches it';
}

export function isVisible(element: Element): boolean {
  return boxesOf(element).length > 0 && getComputedStyle(element).visibility === 'visible';
}

function reach(element: HTMLElement, needs: Needs): Aim | string {
  if (!element.isConnected) return 'it is no longer in the page';
  if (!needs.hidden && !isVisible(element)) return 'it is not visible';
  if (needs.enabled && element.matches(':disabled')) return 'it is disabled';
  if (needs.hidden) return { element, x: 0, y: 0 };
  let found = pointAt(element, needs);
  if (typeof found === 'string') {
    element.scrollIntoView({ block: 'center', inline: 'center', behavior: 'instant' });
    found = pointAt(element, needs);
  }
  return typeof found === 'string' && !needs.uncovered ? { element, x: 0, y: 0 } : found;
}

function pointAt(element: HTMLElement, { mayBeUnder }: Needs): Aim | string {
  let view: Window | null = element.ownerDocument.defaultView;
  const box = boxesOf(element).find(({ width, height }) => width > 0 && height > 0);
  if (!view || !box) return 'it has no size';
  // The middle of the part that is in view.
  let x = Math.floor((Math.max(box.left, 0) + Math.min(box.right, view.innerWidth)) / 2);
  let y = Math.floor((Math.max(box.top, 0) + Math.min(box.bottom, view.innerHeight)) / 2);
  for (let inner: Element | null = element; view && inner; inner = frameOf(view), view = parentOf(view)) {
    if (inner !== element) {
      const frame = inner.getBoundingClientRect();
      const { paddingLeft, paddingTop } = getComputedStyle(inner);
      x += Math.round(frame.left + inner.clientLeft + Number.parseFloat(paddingLeft));
      y += Math.round(frame.top + inner.clientTop + Number.parseFloat(paddingTop));
    }
    const tree = inner.getRootNode() as Document;
    const hit = tree.elementFromPoint(x, y);
    if (!hit) return 'it is out of view';
    const isUnder = mayBeUnder && tree.elementsFromPoint(x, y).includes(inner);
    if (!isPartOf(hit, inner) && !isUnder) return `${describeElement(hit)} covers it`;
  }
  return { element, x, y };
}
