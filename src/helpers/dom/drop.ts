import { parentOf } from '../../web/probe/platform/windows.js';
import { elementAt } from './flat-tree.js';
import type { Point } from './reach.js';

/** Whether a drag from `element` is the browser's own drag and drop. */
export function isDraggable(element: Element): boolean {
  return sourceOf(element) !== undefined;
}

function sourceOf(element: Element | null | undefined): HTMLElement | undefined {
  if (!element || (element as HTMLElement).draggable) return (element as HTMLElement | null) ?? undefined;
  return sourceOf(element.assignedSlot ?? element.parentElement ?? (element.getRootNode() as ShadowRoot).host);
}

/**
 * Sends the events that begin a drag and drop, and gives the function that ends it, unless the app has refused.
 * `pause` lets the app render between two events.
 */
export async function dragByScript(
  element: Element,
  from: Point,
  pause: () => Promise<void>,
): Promise<((end: Point) => Promise<void>) | undefined> {
  const source = sourceOf(element) as HTMLElement;
  let view = source.ownerDocument.defaultView as typeof window;
  const dataTransfer = new view.DataTransfer();
  // One that a script has made ignores what the app sets these to.
  for (const [name, value] of Object.entries({ effectAllowed: 'uninitialized', dropEffect: 'move' }))
    Object.defineProperty(dataTransfer, name, { value, writable: true });
  const { DragEvent, PointerEvent } = view;
  while (parentOf(view) !== view) view = parentOf(view) as typeof window;
  const fire = async (target: Element | undefined, type: string, { x, y }: Point): Promise<boolean> => {
    const { element: hit = source, ...place } = elementAt(view.document, x, y) ?? {};
    const init = { bubbles: true, cancelable: true, composed: true, ...place };
    const event = type.startsWith('dr')
      ? new DragEvent(type, init)
      : new PointerEvent(type, { ...init, pointerType: 'mouse' });
    const goesOn = (target ?? hit).dispatchEvent(Object.defineProperty(event, 'dataTransfer', { value: dataTransfer }));
    await pause();
    return goesOn;
  };
  for (const type of ['pointerdown', 'mousedown']) await fire(element, type, from);
  if (!(await fire(source, 'dragstart', from))) return undefined;
  return async (end) => {
    await fire(source, 'drag', end);
    await fire(undefined, 'dragenter', end);
    const isRefused = await fire(undefined, 'dragover', end);
    if (isRefused) dataTransfer.dropEffect = 'none';
    await fire(undefined, dataTransfer.dropEffect === 'none' ? 'dragleave' : 'drop', end);
    await fire(source, 'dragend', end);
  };
}
