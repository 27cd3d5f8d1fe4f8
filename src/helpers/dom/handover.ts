import { HANDOVER_KEY } from '../../core/protocol/index.js';
import { frameOf } from '../../web/probe/platform/windows.js';

/** For where no driver takes it. */
export let handedOver: HTMLInputElement | undefined;

/** Leaves `field` on its window for a driver to take, and each frame around it on the window above. */
export function handOver(field: HTMLInputElement): void {
  handedOver = field;
  for (let element: Element | null = field; element?.ownerDocument.defaultView;) {
    const view: Window = element.ownerDocument.defaultView;
    Reflect.set(view, Symbol.for(HANDOVER_KEY), element);
    element = frameOf(view);
  }
}
