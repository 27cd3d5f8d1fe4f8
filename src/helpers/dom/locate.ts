/** In the page: the elements that a target from `by` stands for. */
import type { Pattern } from '../../core/protocol/index.js';
import { clip } from '../../core/protocol/notes.js';
import { describeElement } from '../../core/text/inspect.js';
import { byDistance } from '../../core/text/nearest.js';
import { ancestorsOf } from './flat-tree.js';
import { isVisible } from './reach.js';
import { accessibleNameOf, roleOf } from './roles.js';
import { descendantsOf } from './selectors.js';

export interface Query {
  kind: 'role' | 'label' | 'text' | 'testId';
  role?: string | undefined;
  text?: string | Pattern | undefined;
}

type Root = Document | Element;

const MAX_LISTED = 5;
const NO_TEXT = 'head, head *, script, style, template, noscript';

/** For each kind, the texts by which an element can be found. */
const TEXTS: Record<Query['kind'], (element: Element) => Array<string | null | undefined>> = {
  role: (element) => [accessibleNameOf(element)],
  label(element) {
    const tree = element.getRootNode() as Document;
    const ids = element.getAttribute('aria-labelledby')?.split(/\s+/);
    const labels = [...((element as HTMLInputElement).labels ?? [])].map((label) => textOf(label, element));
    return [
      element.getAttribute('aria-label'),
      ids?.map((id) => tree.getElementById(id)?.textContent).join(' '),
      ...labels,
    ];
  },
  text(element) {
    if (element.matches('input:is([type=button], [type=submit], [type=reset])'))
      return [(element as HTMLInputElement).value];
    return element.matches(NO_TEXT) ? [] : [textOf(element)];
  },
  testId: (element) => [element.getAttribute('data-testid')],
};

/** Those that are hidden count only if there is no other, and never for a role. */
export function locate(root: Root, query: Query): Element[] {
  const { kind, text } = query;
  const isWanted = (own: string): boolean =>
    typeof text === 'object' ? new RegExp(...text).test(own) : own === squeeze(text ?? '');
  const matches = candidatesOf(root, query).filter(
    (element) => text === undefined || textsOf(element, kind).some(isWanted),
  );
  const innermost = kind === 'text' ? withoutAncestors(matches) : matches;
  const shown = innermost.filter(isVisible);
  return shown.length > 0 && kind !== 'role' ? shown : innermost;
}

/** What the user may have meant, where nothing matches. */
export function describeNearest(root: Root, query: Query): string {
  const { kind, role, text = '' } = query;
  const wanted = typeof text === 'string' ? text : text[0];
  const own = candidatesOf(root, query);
  // The name may be right, and the role wrong.
  const others = role ? descendantsOf(root).filter((one) => roleOf(one) && isExposed(one)) : [];
  const near = kind === 'text' ? withoutAncestors(own.filter((one) => textsOf(one, kind).some(Boolean))) : own;
  const lines = new Map<string, string>();
  for (const element of [
    ...near,
    ...others.filter((one) => own.length === 0 || accessibleNameOf(one) === wanted),
  ].slice(0, 300))
    for (const name of textsOf(element, kind))
      if (name || role)
        lines.set(`${role ? `${roleOf(element)} ` : ''}${JSON.stringify(clip(name, 60))}`, name.slice(0, 80));
  const nearest = byDistance(wanted, [...lines], ([, name]) => name).slice(0, MAX_LISTED);
  return nearest.length > 0 ? ` (the nearest: ${nearest.map(([line]) => line).join(', ')})` : '';
}

export function describeMatches(matches: Element[]): string {
  const lines = matches.slice(0, MAX_LISTED).map((element) => {
    const own = squeeze(element.textContent ?? '');
    const around = ancestorsOf(element).find((one) => squeeze(one.textContent ?? '') !== own);
    const place =
      around && ` in ${describeElement(around)} ${JSON.stringify(squeeze(around.textContent ?? '').slice(0, 50))}`;
    return `\n  - ${describeElement(element)}${place ?? ''}`;
  });
  return lines.join('') + (matches.length > MAX_LISTED ? '\n  - and more' : '');
}

function candidatesOf(root: Root, { role }: Query): Element[] {
  const all = descendantsOf(root);
  return role ? all.filter((element) => roleOf(element) === role && isExposed(element)) : all;
}

/** Whether a screen reader would tell of it. */
function isExposed(element: Element): boolean {
  const drawn = element.closest('select') ?? element;
  const isHidden = (one: Element): boolean => one.getAttribute('aria-hidden') === 'true' || one.hasAttribute('inert');
  return (
    isVisible(drawn) && !drawn.closest('details:not([open]) > :not(summary)') && !ancestorsOf(element).some(isHidden)
  );
}

function textsOf(element: Element, kind: Query['kind']): string[] {
  return TEXTS[kind](element).flatMap((text) => (typeof text === 'string' ? squeeze(text) : []));
}

function textOf(node: Node, leftOut?: Element): string {
  if (node === leftOut || /^(script|style)$/.test((node as Element).localName)) return '';
  if (node.nodeType === Node.TEXT_NODE) return node.nodeValue ?? '';
  return [...node.childNodes].map((child) => textOf(child, leftOut)).join('');
}

function withoutAncestors(elements: Element[]): Element[] {
  const outer = new Set(elements.flatMap((element) => ancestorsOf(element).slice(1)));
  return elements.filter((element) => !outer.has(element));
}

function squeeze(text: string): string {
  return text.replace(/\s+/g, ' ').trim();
}
