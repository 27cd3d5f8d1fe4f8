import type { Scope } from '../engine/scope.js';
import { afterAccessor, afterMethod, lookUp } from '../platform/wrap.js';

const SETTERS = {
  HTMLInputElement: 'value valueAsDate valueAsNumber checked indeterminate',
  HTMLOptionElement: 'selected',
  HTMLSelectElement: 'value selectedIndex',
  HTMLTextAreaElement: 'value',
  HTMLStyleElement: 'disabled',
  StyleSheet: 'disabled',
  MediaList: 'mediaText',
};
const METHODS = {
  CustomStateSet: 'add clear delete',
  Element: 'attachShadow',
  ElementInternals: 'setValidity',
  FontFaceSet: 'add clear delete',
  HTMLInputElement: 'setCustomValidity stepDown stepUp',
  HTMLSelectElement: 'setCustomValidity',
  HTMLSlotElement: 'assign',
  HTMLTextAreaElement: 'setCustomValidity',
  MediaList: 'appendMedium deleteMedium',
};

/** What can change a page's styles or layout, and leaves no record for a `MutationObserver`. */
export function trackUnobservedChanges({ ledger }: Scope): void {
  const markDirty = (): void => ledger.markDirty();
  for (const [type, names] of Object.entries(SETTERS))
    afterAccessor(lookUp(`${type}.prototype`), names, 'set', markDirty);
  for (const [type, names] of Object.entries(METHODS)) afterMethod(lookUp(`${type}.prototype`), names, markDirty);
}
