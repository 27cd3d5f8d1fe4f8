import type { Change } from '../rules/second-look.js';

/** Attributes whose removal lets a person see or do more. */
const WITHHOLDING = /^(hidden|disabled|readonly|inert|aria-(busy|disabled|hidden))$/;
const HIDING_CLASS = /hid|invisible|none|collapse|disabled/i;

/** What a change has come to, as the page is now. */
export function effectOf(record: MutationRecord): Change['effect'] {
  const { target, type, attributeName, oldValue } = record;
  if (type === 'childList') {
    if (
      [...record.removedNodes].some(
        (node) => !node.isConnected && (node.nodeType === Node.ELEMENT_NODE || node.textContent?.trim()),
      )
    )
      return 'removes';
    return [...record.addedNodes].some(isShown) ? 'shows' : 'neither';
  }
  if (!isShown(target)) return 'removes';
  if (type === 'characterData') return oldValue?.trim() ? 'removes' : 'shows';
  const name = attributeName ?? '';
  const value = (target as Element).getAttribute(name);
  if (value === oldValue) return 'neither';
  if (name === 'style')
    return /display: ?none|visibility: ?hidden|opacity: ?0(;|$)/.test(oldValue ?? '') ? 'shows' : 'neither';
  if (WITHHOLDING.test(name)) return value === null || value === 'false' ? 'shows' : 'removes';
  if (name !== 'class') return value && value !== 'false' ? 'shows' : 'removes';
  const [before = [], after = []] = [oldValue, value].map((names) => names?.match(/\S+/g) ?? undefined) as string[][];
  const reveals = before.some((lost) => !after.includes(lost) && HIDING_CLASS.test(lost));
  return reveals || before.every((old) => after.includes(old)) ? 'shows' : 'removes';
}

/** The texts and the value that a change has brought. */
export function textsBrought({ type, target, addedNodes, attributeName }: MutationRecord): string[] {
  if (type === 'attributes') return [(target as Element).getAttribute(attributeName ?? '') ?? ''].filter(Boolean);
  return (type === 'childList' ? [...addedNodes] : [target]).flatMap(textsIn);
}

/** The texts that these changes have taken away, and that are no longer anywhere in `trees`. */
export function textsReplaced(records: MutationRecord[], trees: Node[]): string[] {
  const present = new Set(trees.flatMap(textsIn));
  const gone = records.flatMap(({ type, removedNodes, oldValue }) =>
    type === 'childList' ? [...removedNodes].flatMap(textsIn) : (oldValue?.trim() ?? []),
  );
  return gone.filter((text) => text && !present.has(text));
}

function textsIn(node: Node): string[] {
  const walker = document.createTreeWalker(node, NodeFilter.SHOW_TEXT);
  const texts = [node.nodeType === Node.TEXT_NODE ? node.nodeValue : null];
  while (walker.nextNode()) texts.push(walker.currentNode.nodeValue);
  return texts.flatMap((text) => text?.trim() || []);
}

function isShown(node: Node): boolean {
  if (node.nodeType !== Node.ELEMENT_NODE)
    return (
      node.nodeType === Node.TEXT_NODE &&
      Boolean(node.nodeValue?.trim()) &&
      node.parentElement !== null &&
      isShown(node.parentElement)
    );
  const element = node as Element;
  if (!element.isConnected) return false;
  if (element.closest('head')) return element.localName === 'title';
  const { visibility, opacity, display } = getComputedStyle(element);
  return (display === 'contents' || element.getClientRects().length > 0) && visibility === 'visible' && opacity !== '0';
}

/** Whether changes leave the page as it was. To measure, jQuery makes such changes and takes them back. */
export function cancelOut(records: MutationRecord[]): boolean {
  const added = new Set(records.flatMap(({ addedNodes }) => [...addedNodes]));
  return records.every((record, index) => {
    const { target, type, attributeName, oldValue } = record;
    if (!target.isConnected) return true;
    if (type === 'childList')
      return (
        [...record.addedNodes].every((node) => !node.isConnected) &&
        [...record.removedNodes].every((node) => added.has(node))
      );
    const isFirst =
      records.findIndex((other) => other.target === target && other.attributeName === attributeName) === index;
    const value = attributeName ? (target as Element).getAttribute(attributeName) : target.nodeValue;
    return !isFirst || value === oldValue || (attributeName === 'style' && !value && !oldValue);
  });
}
