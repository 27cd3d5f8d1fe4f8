import { frameOf, parentOf } from '../../web/probe/platform/windows.js';
import { ancestorsOf } from './flat-tree.js';
import { elementAt } from './frames.js';
import type { Point } from './points.js';

const DEFAULT_EFFECTS: Record<string, DataTransfer['dropEffect']> = { copy: 'copy', copyLink: 'copy', link: 'link' };

/** What the browser's own drag and drop would take along, if `element` were dragged. */
export function dragSourceOf(element: Element): Element | undefined {
  return ancestorsOf(element).find((one) => (one as HTMLElement).draggable);
}

/** The events of a drag and drop, for where no driver can make the browser send them. */
export class ScriptedDrag {
  readonly #view: typeof window;
  /** What points are relative to. It holds the outermost frame, which may be in a closed shadow root. */
  readonly #tree: Document | ShadowRoot;
  readonly #data: DataTransfer;
  #over: Element | undefined;

  constructor(
    private readonly source: Element,
    private point: Point,
  ) {
    this.#view = source.ownerDocument.defaultView as typeof window;
    this.#tree = source.ownerDocument;
    for (let view: Window = this.#view; frameOf(view); view = parentOf(view))
      this.#tree = frameOf(view)?.getRootNode() as Document | ShadowRoot;
    this.#data = new this.#view.DataTransfer();
    // One that a script has made ignores what the app sets these to.
    for (const [name, value] of Object.entries({ effectAllowed: 'uninitialized', dropEffect: 'none' }))
      Object.defineProperty(this.#data, name, { value, writable: true });
  }

  /** Tells whether the app allows it. */
  start(): boolean {
    if (!this.#fire(this.source, 'dragstart')) return false;
    const init = { bubbles: true, composed: true, pointerId: 1, pointerType: 'mouse', isPrimary: true };
    this.source.dispatchEvent(new this.#view.PointerEvent('pointercancel', init));
    return true;
  }

  moveTo(point: Point): void {
    this.point = point;
    const [left, over] = [this.#over, elementAt(this.#tree, point.x, point.y)?.element];
    this.#over = over;
    this.#fire(this.source, 'drag');
    if (over !== left) {
      this.#fire(over, 'dragenter', left);
      this.#fire(left, 'dragleave', over);
    }
    this.#data.dropEffect = DEFAULT_EFFECTS[this.#data.effectAllowed] ?? 'move';
    if (this.#fire(over, 'dragover')) this.#data.dropEffect = 'none';
  }

  drop(): void {
    this.#fire(this.#over, this.#data.dropEffect === 'none' ? 'dragleave' : 'drop');
    this.#fire(this.source, 'dragend');
  }

  #fire(target: Element | undefined, type: string, relatedTarget?: Element): boolean {
    const { clientX, clientY } = elementAt(this.#tree, this.point.x, this.point.y) ?? {};
    const init = { bubbles: true, cancelable: true, composed: true, clientX, clientY, relatedTarget, view: this.#view };
    const event = new this.#view.DragEvent(type, init);
    return target?.dispatchEvent(Object.defineProperty(event, 'dataTransfer', { value: this.#data })) ?? true;
  }
}
