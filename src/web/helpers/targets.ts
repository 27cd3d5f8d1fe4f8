import { frameOf, parentOf } from '../probe/platform/windows.js';
import { describeElement, isElement } from '../../core/text/inspect.js';
import { AutowaitError } from '../../core/text/errors.js';
import { clock, engine, sleep } from '../harness/context.js';
import { boxesOf, isPartOf } from './flat-tree.js';
import { S } from './sut.js';

/** A selector, an element, or what `S` returns. */
export type Target = string | Element | ArrayLike<Element>;

export interface Aim {
  element: HTMLElement;
  /** In the top window's viewport. */
  x: number;
  y: number;
}

/** Waits until a person could use `target`, and finds the point at which they would. */
export async function aim(
  target: Target,
  verb: string,
  needs: { enabled?: boolean; uncovered?: boolean },
): Promise<Aim> {
  const { timeout } = engine.config;
  for (const deadline = clock.real() + timeout; ; await sleep(15)) {
    const matches = matchesOf(target);
    const element = (matches.find(isVisible) ?? matches[0]) as HTMLElement | undefined;
    const found = element ? reach(element, needs) : 'no element matches it';
    if (typeof found !== 'string') return found;
    const canChange = typeof target === 'string' || element?.isConnected;
    if (canChange && clock.real() < deadline) continue;
    throw new AutowaitError(
      `Could not ${verb} ${nameOf(target)}: ${found}${canChange ? `, after ${timeout} ms` : ''}.`,
    );
  }
}

export function matchesOf(target: Target): Element[] {
  if (typeof target === 'string') return S(target).get();
  return isElement(target) ? [target as Element] : Array.from(target as ArrayLike<Element>);
}

export function nameOf(target: Target): string {
  if (typeof target === 'string') return target;
  const [element] = matchesOf(target);
  return element ? describeElement(element) : 'an empty selection';
}

function isVisible(element: Element): boolean {
  return boxesOf(element).length > 0 && getComputedStyle(element).visibility === 'visible';
}

/** Where to point, or why there is nowhere. */
function reach(element: HTMLElement, needs: { enabled?: boolean; uncovered?: boolean }): Aim | string {
  if (!element.isConnected) return 'it is no longer in the page';
  if (!isVisible(element)) return 'it is not visible';
  if (needs.enabled && element.matches(':disabled')) return 'it is disabled';
  let found = pointAt(element);
  if (typeof found === 'string') {
    element.scrollIntoView({ block: 'center', inline: 'center', behavior: 'instant' });
    found = pointAt(element);
  }
  return typeof found === 'string' && !needs.uncovered ? { element, x: 0, y: 0 } : found;
}

function pointAt(element: HTMLElement): Aim | string {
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
    const hit = (inner.getRootNode() as Document).elementFromPoint(x, y);
    if (!hit) return 'it is out of view';
    if (!isPartOf(hit, inner)) return `${describeElement(hit)} covers it`;
  }
  return { element, x, y };
}
