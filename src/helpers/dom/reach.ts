import { AutowaitError } from '../../core/text/errors.js';
import { describeElement } from '../../core/text/inspect.js';
import { frameOf } from '../../web/probe/platform/windows.js';
import { ancestorsOf, boxesOf, isPartOf } from './flat-tree.js';
import { elementAt, frameMatrix } from './frames.js';
import { middlesOf, otherPointsOf, type Point } from './points.js';
import { findByScrolling, scrollPointToMiddle, scrollStateOf, scrollToMiddle } from './scrolling.js';

const CONTROLS = 'a[href], button, input, select, textarea, summary, [role=button], [role=link]';
/** How far a point should be from the edge of its shape. */
const MARGIN = 2;

/** The point is in the top window's viewport. */
export interface Aim extends Point {
  element: HTMLElement;
  /** What is at that point. Absent if no point was needed, and none was found. */
  hit?: Element;
  /** The page has yet to react to that. */
  hasScrolled?: boolean;
}

export interface Needs {
  enabled?: boolean;
  uncovered?: boolean;
  /** No link or button inside it may be at the point. */
  direct?: boolean;
  /** It need only be there. */
  hidden?: boolean;
  /** What is being dragged may lie over it. */
  mayBeUnder?: boolean;
  /** The one point that will do, from its top left corner. */
  position?: Point | undefined;
}

/** Where to point at the first of `matches` that is visible, or why there is nowhere. */
export function reachAny(matches: Element[], needs: Needs): Aim | string {
  const element = (matches.find(isVisible) ?? matches[0]) as HTMLElement | undefined;
  if (!element) return 'no element matches it';
  if (!element.isConnected) return 'it is no longer in the page';
  if (!needs.hidden && !isVisible(element)) return 'it is not visible';
  if (needs.enabled && isDisabled(element)) return 'it is disabled';
  const found = needs.hidden ? { element, x: 0, y: 0 } : reach(element, needs);
  // A web component's own control is what a person would press.
  const inner = typeof found !== 'string' && element.shadowRoot && found.hit;
  return needs.enabled && inner && isDisabled(inner) ? 'it is disabled' : found;
}

export function isVisible(element: Element): boolean {
  return boxesOf(element).length > 0 && getComputedStyle(element).visibility === 'visible';
}

function isDisabled(element: Element): boolean {
  const ancestors = ancestorsOf(element);
  // A disabled fieldset leaves its links alone, and shows in the `:disabled` of its controls.
  const isOff = (one: Element): boolean =>
    one.localName.includes('-')
      ? (one.getAttribute('disabled') ?? 'false') !== 'false'
      : one.localName !== 'fieldset' && one.matches(':disabled');
  return (
    ancestors.some(isOff) ||
    (element as HTMLLabelElement).control?.matches(':disabled') === true ||
    ancestors.find((one) => one.hasAttribute('aria-disabled'))?.getAttribute('aria-disabled') === 'true'
  );
}

/** Tries the middle, then other points of the shape, then other scroll positions. */
function reach(element: HTMLElement, needs: Needs): Aim | string {
  const view = element.ownerDocument.defaultView;
  if (!view) return 'it is no longer in the page';
  if (needs.position) return reachPosition(element, needs, needs.position);
  const boxes = (): DOMRect[] => boxesOf(element).filter(({ width, height }) => width > 0 || height > 0);
  let obstacle: string | undefined;
  const at = (point: Point, direct = needs.direct): Aim | undefined => {
    const found = aimAt(element, point, { ...needs, direct });
    if (typeof found !== 'string') return found;
    obstacle ??= found;
    return undefined;
  };
  const atMiddle = (): Aim | undefined => first(middlesOf(boxes(), view), (point) => at(point));
  const anywhere = (): Aim | undefined => {
    const middle = atMiddle();
    if (middle) return middle;
    const points = otherPointsOf(element, boxes(), view).filter((point) => at(point, true));
    const isWellInside = ({ x, y }: Point): boolean =>
      [-MARGIN, MARGIN].every((by) => at({ x: x + by, y }, true) && at({ x, y: y + by }, true));
    const point = points.find(isWellInside) ?? points[0];
    return point && at(point);
  };

  const inPlace = anywhere();
  if (inPlace) return inPlace;
  const before = scrollStateOf(element);
  scrollToMiddle(element);
  obstacle = undefined;
  const found = needs.uncovered ? (anywhere() ?? findByScrolling(element, atMiddle)) : atMiddle();
  if (!found && needs.uncovered) return obstacle ?? (boxes().length > 0 ? 'it is out of view' : 'it has no size');
  return { element, x: 0, y: 0, ...found, hasScrolled: scrollStateOf(element) !== before };
}

function reachPosition(element: HTMLElement, needs: Needs, { x, y }: Point): Aim | string {
  const { width, height } = element.getBoundingClientRect();
  if (x < 0 || y < 0 || x >= width || y >= height)
    throw new AutowaitError(
      `The position ${x}, ${y} is outside ${describeElement(element)}, which is ${Math.round(width)} by ${Math.round(height)} pixels. It counts from the top left corner.`,
    );
  const pointOf = (): Point => {
    const { left, top } = element.getBoundingClientRect();
    return { x: Math.ceil(left + x), y: Math.ceil(top + y) };
  };
  const inPlace = aimAt(element, pointOf(), needs);
  if (typeof inPlace !== 'string') return inPlace;
  const before = scrollStateOf(element);
  scrollPointToMiddle(element, pointOf);
  const found = aimAt(element, pointOf(), needs);
  return typeof found === 'string' ? found : { ...found, hasScrolled: scrollStateOf(element) !== before };
}

function first<T, Result>(items: T[], find: (item: T) => Result | undefined): Result | undefined {
  for (const item of items) {
    const found = find(item);
    if (found) return found;
  }
  return undefined;
}

/** Follows a point out through the frames around `element`. Input takes whole pixels, so those are what is tested. */
function aimAt(element: HTMLElement, point: Point, { mayBeUnder, direct }: Needs): Aim | string {
  let { x, y } = { x: Math.floor(point.x), y: Math.floor(point.y) };
  const hit = elementAt(element.getRootNode() as Document, x, y)?.element;
  for (let inner: HTMLElement | null = element; inner;) {
    const tree = inner.getRootNode() as Document;
    const top = tree.elementFromPoint(x, y);
    if (!top) return 'it is out of view';
    const isUnder = mayBeUnder && tree.elementsFromPoint(x, y).includes(ancestorsOf(inner).find(takesPointer) ?? inner);
    if (!isPartOf(top, inner) && !isUnder) return `${describeElement(top)} covers it`;
    const control = inner === element && controlAt(top, element);
    if (control && (direct || !element.contains(control))) return `${describeElement(control)} covers it`;
    inner = frameOf(inner.ownerDocument.defaultView as Window) as HTMLElement | null;
    if (inner) ({ x, y } = frameMatrix(inner).transformPoint({ x, y }));
  }
  return { element, hit, x: Math.round(x), y: Math.round(y) };
}

/** During a drag, many lists let the pointer pass through their items. */
function takesPointer(element: Element): boolean {
  return getComputedStyle(element).pointerEvents !== 'none';
}

/** Another control, inside `element` or its label, that would take a click at `hit`. */
function controlAt(hit: Element, element: Element): Element | undefined {
  const control = hit.closest(CONTROLS);
  if (!control || control === element || control === (element as HTMLLabelElement).control) return undefined;
  return element.contains(control) || control.closest('label')?.control === element ? control : undefined;
}
