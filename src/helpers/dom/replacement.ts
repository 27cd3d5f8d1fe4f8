/** What has taken the place of an element that has left the page: its twin, in the only exact copy of what was removed. */
export function replacementOf(element: Element): Element | undefined {
  const removed = element.getRootNode() as Element;
  if (removed.nodeType !== Node.ELEMENT_NODE) return undefined;
  const [copy, ...others] = [...element.ownerDocument.getElementsByTagName(removed.localName)].filter((one) =>
    one.isEqualNode(removed),
  );
  if (!copy || others.length > 0) return undefined;
  return removed === element ? copy : copy.querySelectorAll('*')[[...removed.querySelectorAll('*')].indexOf(element)];
}
