import { hasMatch } from '../platform/windows.js';

/** Stands for rules that cannot be read, or whose selectors cannot be tried by themselves. */
const ANY = '*';
const RELATIVE = /&|:host|:scope|::slotted|::part/;

const known = new WeakMap<CSSStyleSheet, { length: number; selector: string }>();

/**
 * Whether a style may give an element something that only a frame shows: a CSS animation that takes no time, which
 * `getAnimations()` leaves out though it fires its events, or content that is rendered once it is in view.
 */
export function mayAnimate(tree: Document | ShadowRoot): boolean {
  try {
    const selectors = [...tree.styleSheets, ...(tree.adoptedStyleSheets ?? [])].map(selectorOf).filter(Boolean);
    return hasMatch(tree, [...selectors, '[style*=animation]', '[style*=content-visibility]'].join());
  } catch {
    // The rules of another origin's sheet are hidden.
    return true;
  }
}

function selectorOf(sheet: CSSStyleSheet): string {
  const { cssRules } = sheet;
  const last = known.get(sheet);
  if (last?.length === cssRules.length) return last.selector;
  const selector = [...selectorsIn(cssRules)].join();
  known.set(sheet, { length: cssRules.length, selector });
  return selector;
}

function* selectorsIn(rules: CSSRuleList): Generator<string> {
  for (const rule of rules) {
    const { style, selectorText, cssRules, styleSheet } = rule as Partial<CSSStyleRule & CSSImportRule>;
    const inner = styleSheet?.cssRules ?? cssRules;
    if (inner?.length) yield* selectorsIn(inner);
    if (!style || !(style.animationName || style.animation || style.contentVisibility)) continue;
    yield !selectorText || RELATIVE.test(selectorText) ? ANY : selectorText.replace(/::[\w-]+(\(.*?\))?/g, ':is(*)');
  }
}
