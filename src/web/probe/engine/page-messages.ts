import { describeElement } from '../../../core/text/inspect.js';
import { REPORT } from '../platform/report.js';

/** Few apps give their messages a role, but most name them with one of these words. */
const WORDS = ['error', 'alert', 'warning', 'danger', 'negative', 'invalid', 'toast', 'snackbar'];
const NAMED = WORDS.flatMap((word) => [`[class*=${word} i]`, `[id*=${word} i]`]).join();
const MESSAGES = `:is(:user-invalid, [role=alert], [role=status], :is(${NAMED}):not(a, button, select, textarea))`;
/** A longer text is that of a whole view. */
const MAX_LENGTH = 200;
const MAX_SEARCHED = 200;

export interface PageMessage {
  element: Element;
  text: string;
}

/** The errors and warnings that a page is showing to its user, the browser's own about its fields included. */
export function messagesOn(page: Document): PageMessage[] {
  const found: PageMessage[] = [];
  for (const element of Array.prototype.slice.call(page.querySelectorAll(MESSAGES), 0, MAX_SEARCHED) as Element[]) {
    if (found.at(-1)?.element.contains(element) || element.closest(REPORT)) continue;
    const text = textOf(element).replace(/\s+/g, ' ').trim();
    if (text && text.length <= MAX_LENGTH) found.push({ element, text });
  }
  return found;
}

function textOf(element: Element & { validationMessage?: string; innerText?: string }): string {
  // A hidden field that is invalid keeps its form from being sent, too.
  if (element.validationMessage) return `${describeElement(element)}: ${element.validationMessage}`;
  return element.getClientRects().length > 0 ? (element.innerText ?? '') : '';
}
