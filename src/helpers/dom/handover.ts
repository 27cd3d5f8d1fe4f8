import { HANDOVER_KEY } from '../../core/protocol/index.js';
import { frameOf } from '../../web/probe/platform/windows.js';

/** Leaves `element` on its window for WebDriver to take, and each frame around it on the window above. */
export function handOver(element: Element | null): void {
  const view = element?.ownerDocument.defaultView;
  if (!view) return;
  Reflect.set(view, Symbol.for(HANDOVER_KEY), [element, element.localName !== 'input']);
  handOver(frameOf(view));
}
