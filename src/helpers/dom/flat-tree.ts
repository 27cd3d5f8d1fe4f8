/** The tree as it is drawn: with each shadow root in its host, and slotted nodes in their slots. */

/** Whether `hit`, which is what is under the pointer, is a part of `element`. */
export function isPartOf(hit: Element, element: Element): boolean {
  if (element.contains(hit) || hit.closest('label')?.control === element) return true;
  const slots = [element, ...element.querySelectorAll('slot')].filter(({ localName }) => localName === 'slot');
  return slots
    .flatMap((slot) => (slot as HTMLSlotElement).assignedNodes({ flatten: true }))
    .some((node) => (node.nodeType === Node.TEXT_NODE ? node.parentNode === hit : node.contains(hit)));
}

/** The boxes that `node` fills. With `display: contents` it has none of its own, and those of its children count. */
export function boxesOf(node: Node): DOMRect[] {
  if (node.nodeType === Node.TEXT_NODE) {
    const range = new Range();
    range.selectNode(node);
    return [...range.getClientRects()];
  }
  if (node.nodeType !== Node.ELEMENT_NODE) return [];
  const element = node as HTMLSlotElement;
  const own = [...element.getClientRects()];
  if (own.length > 0 || getComputedStyle(element).display !== 'contents') return own;
  const assigned = element.localName === 'slot' ? element.assignedNodes() : [];
  return [...(assigned.length > 0 ? assigned : (element.shadowRoot ?? element).childNodes)].flatMap(boxesOf);
}

/** The element that keys go to, through shadow roots and frames. */
export function focusedIn(tree: Document | ShadowRoot): Element | null {
  const element = tree.activeElement as HTMLIFrameElement | null;
  const inner = element?.contentDocument ?? element?.shadowRoot;
  return (inner && focusedIn(inner)) ?? element;
}

/** `element` and each element around it in its page, from the inside out. */
export function ancestorsOf(element: Element | null | undefined): Element[] {
  if (!element) return [];
  const parent = element.assignedSlot ?? element.parentElement ?? (element.getRootNode() as Partial<ShadowRoot>).host;
  return [element, ...ancestorsOf(parent)];
}
