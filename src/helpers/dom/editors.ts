/** Editors that draw their text themselves, and frames of another origin. No script can place a caret in those. */
import { takesText } from './fields.js';
import { focusedIn } from './flat-tree.js';
import type { Focus } from './focus.js';
import { type Aim, isVisible } from './reach.js';

const NARROWEST_FIELD = 5;

/** Whether `element` is the field in which an editor takes its keys, and which shows nothing. */
export function isHiddenField({ element, hit }: Aim): boolean {
  return element.localName === 'textarea' && (!hit || element.offsetWidth < NARROWEST_FIELD);
}

export function isForeignFrame(element: Element): boolean {
  return element.localName === 'iframe' && !(element as HTMLIFrameElement).contentDocument;
}

/** Whether a click on `element` could be the way to its field, and no choice between several. */
export function mayBeEditor(element: HTMLElement): boolean {
  const fields = [...element.querySelectorAll('input')].filter((one) => takesText(one) && isVisible(one));
  return !element.closest('a[href], button, input, select') && fields.length < 2;
}

/** The field that has the focus, with the keys that select all of its text, or that go to its end. */
export function editorFocus({ ownerDocument }: Element, selectsAll: boolean): Focus | undefined {
  const element = focusedIn(ownerDocument) as (HTMLElement & { editContext?: object | null }) | null;
  if (!element || !(takesText(element) || element.editContext || isForeignFrame(element))) return undefined;
  const [hold, end] = /Mac/.test(navigator.platform) ? [['Meta'], 'ArrowDown'] : [['Control'], 'End'];
  return { aimed: element, element, first: [{ keys: [selectsAll ? 'a' : end], hold }] };
}
