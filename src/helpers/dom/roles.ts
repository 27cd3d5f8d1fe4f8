type Library = typeof import('dom-accessibility-api');
declare const require: (name: string) => Library;

/** Those of ARIA that an element can have. */
export const ROLES =
  `alert alertdialog application article banner blockquote button caption cell checkbox code columnheader
  combobox complementary contentinfo definition deletion dialog directory document emphasis feed figure form grid gridcell
  group heading img insertion link list listbox listitem log main mark marquee math menu menubar menuitem menuitemcheckbox
  menuitemradio meter navigation note option paragraph progressbar radio radiogroup region row rowgroup rowheader scrollbar
  search searchbox separator slider spinbutton status strong subscript superscript switch tab table tablist tabpanel term
  textbox time timer toolbar tooltip tree treegrid treeitem`.split(/\s+/);

/** The library leaves these out, since they do not change a name. */
const MORE_ROLES: Array<[selector: string, role: string]> = [
  ['th[scope=row]', 'rowheader'],
  ['p', 'paragraph'],
  ['em', 'emphasis'],
  ['del', 'deletion'],
  ['ins', 'insertion'],
  ['sub', 'subscript'],
  ['sup', 'superscript'],
  ...['blockquote', 'caption', 'code', 'mark', 'meter', 'search', 'strong', 'time'].map((name): [string, string] => [
    name,
    name,
  ]),
];
const MORE = MORE_ROLES.map(([selector]) => `${selector}:not([role])`).join();

/** The bundler runs it at the first call, so a suite with no `by` never does. */
function library(): Library {
  return require('dom-accessibility-api');
}

export function roleOf(element: Element): string | null | undefined {
  return element.matches(MORE)
    ? MORE_ROLES.find(([selector]) => element.matches(selector))?.[1]
    : library().getRole(element);
}

export function accessibleNameOf(element: Element): string {
  return library().computeAccessibleName(element, { computedStyleSupportsPseudoElements: true });
}
