import { AutowaitError } from '../../core/text/errors.js';
import { describeElement } from '../../core/text/inspect.js';
import { fieldIn, type Focus, focus, pageIn } from './focus.js';
import { isVisible } from './reach.js';

/** What keys do in these fields depends on the browser and its language. */
const PICKERS = /^(color|date|datetime-local|month|range|time|week)$/;
const TAKES_NO_TEXT = /^(button|checkbox|file|hidden|image|radio|reset|submit)$/;
const INSTEAD: Record<string, string> = {
  checkbox: 'check',
  radio: 'check',
  file: 'upload',
  'select-one': 'select',
  'select-multiple': 'select',
};

export interface Typing extends Focus {
  /** What is left to do with real keys. */
  keys: string[];
}

/** Readies `found` for `text`, which comes after the text that it holds. Gives nothing if it takes no focus. */
export function beginTyping(found: HTMLElement, text: string, action: string): Typing | undefined {
  const field = found as HTMLInputElement;
  if (field.type === 'file') throw refusal(field, action);
  const focused = focus(found);
  if (!focused || !PICKERS.test(field.type)) return focused && { ...focused, keys: [...text] };
  pick(field, text);
  return { ...focused, keys: [] };
}

/** Readies `found` for `text`, which replaces the text that it holds. Gives nothing if it is no field. */
export function beginFilling(found: HTMLElement, text: string, action: string): Typing | undefined {
  const field = fieldIn(pageIn(controlOf(found)));
  if (!takesText(field)) return undefined;
  if (field.readOnly) throw new AutowaitError(`Could not ${action}: it is read-only.`);
  const begun = beginTyping(field, text, action);
  if (!begun || PICKERS.test(field.type)) return begun;
  const typing = { ...begun, first: [] };
  if (field.isContentEditable) field.ownerDocument.getSelection()?.selectAllChildren(field);
  else field.select();
  // A number that is half typed has no value.
  const isEmpty = field.isContentEditable ? !field.hasChildNodes() : !field.value && !field.validity.badInput;
  return text || isEmpty ? typing : { ...typing, keys: ['Backspace'] };
}

export function takesText(element: Element): boolean {
  const { localName, type, isContentEditable } = element as HTMLInputElement;
  return localName === 'textarea' || (localName === 'input' && !TAKES_NO_TEXT.test(type)) || isContentEditable;
}

export function refusal(element: Element, action: string): Error {
  const instead = INSTEAD[(element as HTMLInputElement).type];
  const advice = instead ? `Use user.${instead}().` : 'Aim at a field or an editable element.';
  return new AutowaitError(`Could not ${action}: ${describeElement(element)} takes no text. ${advice}`);
}

function controlOf(element: HTMLElement): HTMLElement {
  return (element as HTMLLabelElement).control ?? element;
}

function pick(field: HTMLInputElement, value: string): void {
  // React watches the field's own setter, and would take the change for one that it made.
  Reflect.set(Object.getPrototypeOf(field) as object, 'value', value, field);
  if (value && !field.value)
    throw new AutowaitError(
      `"${value}" is no value for a field of the type ${field.type}. Write it as in HTML, such as 2030-01-31.`,
    );
  announce(field);
}

export function announce(field: Element): void {
  for (const type of ['input', 'change']) field.dispatchEvent(new Event(type, { bubbles: true }));
}

/** The options of a `<select>` that a person could choose, and those of them that are `wanted`. */
export function optionsOf(element: HTMLElement, wanted: string[]): Record<'usable' | 'chosen', HTMLOptionElement[]> {
  if (element.localName !== 'select')
    throw new AutowaitError(
      `user.select() needs a <select>, and got a <${element.localName}>. Use user.click() for other menus.`,
    );
  const usable = [...(element as HTMLSelectElement).options].filter((one) => !one.matches(':disabled') && !one.hidden);
  const chosen = wanted.map((text) => {
    const found = usable.find(({ value }) => value === text) ?? usable.find(({ label }) => label.trim() === text);
    if (found) return found;
    throw new AutowaitError(
      `The <select> has no option "${text}". It offers: ${usable.map(({ label }) => `"${label}"`).join(', ')}.`,
    );
  });
  return { usable, chosen };
}

export function chooseByScript(select: HTMLSelectElement, chosen: HTMLOptionElement[]): void {
  for (const option of select.options) option.selected = chosen.includes(option);
  announce(select);
}

/** What a person might click so that a box is `on`, the best first. There is nothing if it is already. */
export function togglesOf(found: HTMLElement, on: boolean, action: string): HTMLElement[] {
  const box = found.hasAttribute('aria-checked') ? (found as HTMLInputElement) : fieldIn(controlOf(found));
  const isNative = box.localName === 'input' && /^(checkbox|radio)$/.test(box.type);
  if (!isNative && !box.hasAttribute('aria-checked'))
    throw new AutowaitError(`Could not ${action}: it is no checkbox, radio button or switch. Use user.click().`);
  if ((isNative ? box.checked : box.getAttribute('aria-checked') === 'true') === on) return [];
  if (!on && (box.type === 'radio' || box.role === 'radio'))
    throw new AutowaitError(`Could not ${action}: a click cannot clear a radio button. Check another of its group.`);
  // A box of the app's own design often hides the real one, and shows its label or a picture beside it.
  const { width, height } = found.getBoundingClientRect();
  const { parentElement: around } = found;
  const isWrapper =
    around?.querySelectorAll('input').length === 1 && !around.textContent.trim() && around.offsetWidth < 99;
  const others = [...(box.labels ?? []), ...(isWrapper ? [around] : [])].filter(isVisible);
  return width > 1 && height > 1 && isVisible(found) ? [found, ...others] : [...others, found];
}

export function fileInputOf(found: HTMLElement): HTMLInputElement | null {
  const field = controlOf(found) as HTMLInputElement;
  return field.type === 'file'
    ? field
    : (found.shadowRoot ?? found).querySelector<HTMLInputElement>('input[type=file]');
}
