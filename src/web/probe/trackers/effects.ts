import type { Change } from '../rules/second-look.js';

/** Attributes whose removal lets a person see or do more. */
const WITHHOLDING = /^(hidden|disabled|readonly|inert|aria-(busy|disabled|hidden))$/;
const HIDING_CLASS = /hid|invisible|none|collapse|disabled/i;

/** What a change has come to, as the page is now. */
export function effectOf(record: MutationRecord): Change['effect'] {
  const { target, type, attributeName, oldValue } = record;
  if (type === 'childList') {
    if ([...record.addedNodes].some(isShown)) return 'shows';
    return record.removedNodes.length > 0 ? 'removes' : 'neither';
  }
  if (!isShown(target)) return 'removes';
  if (type === 'characterData') return 'shows';
  const name = attributeName ?? '';
  const value = (target as Element).getAttribute(name);
  if (value === oldValue) return 'neither';
  if (name === 'style')
    return /display: ?none|visibility: ?hidden|opacity: ?0(;|$)/.test(oldValue ?? '') ? 'shows' : 'neither';
  if (WITHHOLDING.test(name)) return value === null || value === 'false' ? 'shows' : 'removes';
  if (name !== 'class') return value && value !== 'false' ? 'shows' : 'removes';
  const [before = [], after = []] = [oldValue, value].map((names) => names?.match(/\S+/g) ?? undefined) as string[][];
  const reveals = before.some((lost) => !after.includes(lost) && HIDING_CLASS.test(lost));
  return reveals || after.some((gained) => !before.includes(gained)) ? 'shows' : 'removes';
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
