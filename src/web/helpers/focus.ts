import { AutowaitError } from '../../core/text/errors.js';
import { focusedIn } from './flat-tree.js';
import { input, type Receiver } from './input.js';
import { aim, nameOf, type Target } from './targets.js';

/** Gives `target` the focus, with the caret after its text. The receiver is where the app has then put the focus. */
export async function focus(target: Target, verb: string): Promise<Receiver & { aimed: HTMLElement }> {
  const { element: found } = await aim(target, verb, { enabled: true });
  // An editor's frame stands for the page in it.
  const element = (found as HTMLIFrameElement).contentDocument?.body ?? found;
  const page = element.ownerDocument;
  const before = focusedIn(page);
  const deed = `${verb} ${nameOf(target)}`;
  const isBody = element === page.body;
  const wasActive = (element.getRootNode() as Document).activeElement === element;
  const hadCaret = wasActive && (!isBody || page.hasFocus());
  if (!page.hasFocus()) page.defaultView?.focus();
  if (!hadCaret) await placeCaret(element);

  const now = focusedIn(page) ?? page.body;
  const holdsFocus = isBody || element === now || element.matches(':focus-within');
  // The app may hand the focus on, as a menu does to its search field. A part of an editor leaves it to the editor.
  if (holdsFocus || element.isContentEditable || (now !== before && now !== page.body))
    return { element: now, aimed: element, deed, heirs: () => [page.documentElement] };
  throw new AutowaitError(
    `Could not ${deed}: it takes no focus, so the keys would go elsewhere. Aim at the field inside it, or click it and then use user.press().`,
  );
}

async function placeCaret(element: HTMLElement): Promise<void> {
  // A web component keeps its real field in its shadow root.
  const field = (element.shadowRoot?.querySelector('input:not([type=hidden]), textarea') ??
    element) as HTMLInputElement;
  // Ahead of the focus, whose listeners may select the text.
  if (typeof field.selectionStart === 'number') field.setSelectionRange(field.value.length, field.value.length);
  element.focus();
  if (field !== element && !element.matches(':focus-within')) field.focus();
  if (element.isContentEditable) placeInEditor(element);
  else if (field.selectionStart === null && /^(email|number)$/.test(field.type) && field.value)
    await input({ type: 'keys', keys: ['End'] });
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
