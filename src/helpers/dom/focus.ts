import { focusedIn } from './flat-tree.js';

export interface Focus {
  aimed: HTMLElement;
  /** Where the app has then put the focus. */
  element: Element;
  /** Keys that place the caret, where no script can. */
  first?: Array<{ keys: string[]; hold?: string[] }>;
}

/** Gives `found` the focus, with the caret after its text. Gives nothing if it takes none. */
export function focus(found: HTMLElement): Focus | undefined {
  const aimed = pageIn(found);
  const page = aimed.ownerDocument;
  const before = focusedIn(page);
  const isBody = aimed === page.body;
  const wasActive = (aimed.getRootNode() as Document).activeElement === aimed;
  const hadCaret = wasActive && (!isBody || page.hasFocus());
  if (!page.hasFocus()) page.defaultView?.focus();
  const first = hadCaret || placeCaret(aimed) ? [] : [{ keys: ['End'] }];

  const element = focusedIn(page) ?? page.body;
  const holdsFocus = isBody || aimed === element || aimed.matches(':focus-within');
  // The app may hand the focus on, as a menu does to its search field. A part of an editor leaves it to the editor.
  const hasMoved = element !== before && element !== page.body;
  return holdsFocus || aimed.isContentEditable || hasMoved ? { aimed, element, first } : undefined;
}

/** An editor's frame stands for the page in it. */
export function pageIn(element: HTMLElement): HTMLElement {
  return (element as HTMLIFrameElement).contentDocument?.body ?? element;
}

/** A web component keeps its real field in its shadow root. */
export function fieldIn(element: HTMLElement): HTMLInputElement {
  return (element.shadowRoot?.querySelector('input:not([type=hidden]), textarea') ?? element) as HTMLInputElement;
}

/** Tells whether a script could do it. */
function placeCaret(element: HTMLElement): boolean {
  const field = fieldIn(element);
  // Ahead of the focus, whose listeners may select the text.
  if (typeof field.selectionStart === 'number') field.setSelectionRange(field.value.length, field.value.length);
  element.focus();
  if (field !== element && !element.matches(':focus-within')) field.focus();
  if (element.isContentEditable) placeInEditor(element);
  return !(field.selectionStart === null && /^(email|number)$/.test(field.type) && field.value);
}

function placeInEditor(element: HTMLElement): void {
  let editor = element;
  while (editor.parentElement?.isContentEditable && editor.localName !== 'body') editor = editor.parentElement;
  editor.focus();
  // Inside the last paragraph, and ahead of the line break that keeps an empty one open.
  let last: Element = element;
  while (isEditableBlock(last.lastElementChild) && !last.lastElementChild.nextSibling?.textContent?.trim())
    last = last.lastElementChild;
  const end = last.childNodes.length - Number(last.lastChild?.nodeName === 'BR');
  element.ownerDocument.getSelection()?.collapse(last, end);
}

function isEditableBlock(element: Element | null): element is HTMLElement {
  const block = element as HTMLElement | null;
  return Boolean(block?.isContentEditable && block.firstChild && getComputedStyle(block).display !== 'inline');
}
