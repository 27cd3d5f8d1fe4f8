import type { Ledger } from '../ledger/ledger.js';
import { hasMatch } from '../platform/windows.js';
import { afterwards, lookUp, wrapAccessor, wrapMethod } from '../platform/wrap.js';

/** Stands for rules that cannot be read, or whose selectors cannot be tried by themselves. */
const ANY = '*';
const INLINE = '[style*=animation],[style*=content-visibility],[style*=scroll-snap-type]';
const RELATIVE = /&|:host|:scope|::slotted|::part/;
const EDITS = 'insertRule deleteRule addRule removeRule replace replaceSync';

/** For each sheet, the selectors that matter, each behind a comma. */
const known = new WeakMap<CSSStyleSheet, string>();
/** A script has got hold of a rule's declarations, whose changes cannot be seen. */
const exposed = new WeakSet<CSSStyleSheet>();
let isReading = false;

/** Keeps `mayNeedFrame` in line with the scripts that edit style sheets. */
export function watchSheets(ledger: Ledger): void {
  const forget = afterwards<CSSStyleSheet | CSSRule>((part) => {
    known.delete(outermost(part));
    ledger.touch();
  });
  for (const name of ['CSSStyleSheet', 'CSSGroupingRule', 'CSSStyleRule'])
    wrapMethod(lookUp(`${name}.prototype`), EDITS, forget);
  wrapAccessor(CSSStyleRule.prototype, 'selectorText', 'set', forget);
  const expose = afterwards<CSSRule>((rule) => {
    if (isReading) return;
    exposed.add(outermost(rule));
    ledger.markDirty();
  });
  for (const name of ['CSSStyleRule', 'CSSNestedDeclarations'])
    wrapAccessor(lookUp(`${name}.prototype`), 'style styleMap', 'get', expose);
  // The list can be changed in place.
  const lend = afterwards(() => isReading || ledger.markDirty());
  for (const { prototype } of [Document, ShadowRoot])
    for (const side of ['get', 'set'] as const) wrapAccessor(prototype, 'adoptedStyleSheets', side, lend);
}

/**
 * Whether a style may give an element something that only a frame shows: a CSS animation that takes no time, which
 * `getAnimations()` leaves out though it fires its events, content that is rendered once it is in view, or a
 * scroll to a point that it snaps to.
 */
export function mayNeedFrame(tree: Document | ShadowRoot): boolean {
  isReading = true;
  try {
    const selectors = INLINE + selectorsOf(tree.styleSheets) + selectorsOf(tree.adoptedStyleSheets ?? []);
    // A shadow root can style its host, and hold no element.
    return hasMatch(tree, selectors) || (tree !== document && `${selectors},`.includes(`,${ANY},`));
  } catch {
    // The rules of another origin's sheet are hidden.
    return true;
  } finally {
    isReading = false;
  }
}

function outermost(part: CSSStyleSheet | CSSRule): CSSStyleSheet {
  return part.parentStyleSheet ? outermost(part.parentStyleSheet) : (part as CSSStyleSheet);
}

function selectorsOf(sheets: ArrayLike<CSSStyleSheet>): string {
  let selectors = '';
  for (let index = 0; index < sheets.length; index++) {
    const sheet = sheets[index] as CSSStyleSheet;
    if (!known.has(sheet)) known.set(sheet, ['', ...selectorsIn(sheet.cssRules)].join());
    selectors += exposed.has(sheet) ? `,${ANY}` : known.get(sheet);
  }
  return selectors;
}

function* selectorsIn(rules: CSSRuleList): Generator<string> {
  for (const rule of rules) {
    const { style, selectorText, cssRules, styleSheet } = rule as Partial<CSSStyleRule & CSSImportRule>;
    const inner = styleSheet?.cssRules ?? cssRules;
    if (inner?.length) yield* selectorsIn(inner);
    if (!style || !(style.animationName || style.animation || style.contentVisibility || style.scrollSnapType))
      continue;
    yield !selectorText || RELATIVE.test(selectorText) ? ANY : selectorText.replace(/::[\w-]+(\(.*?\))?/g, ':is(*)');
  }
}
