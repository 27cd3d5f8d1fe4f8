import type { InputAction } from '../../core/protocol/index.js';
import { focusedIn } from '../../helpers/dom/flat-tree.js';
import { elementAt } from '../../helpers/dom/frames.js';
import { scrollersOf } from '../../helpers/dom/scrolling.js';
import { engine } from '../harness/context.js';

/** Stands in for real input with events made by script, in a browser that WebDriver does not drive. */
export function sendByScript(actions: InputAction[]): void {
  for (const action of actions) {
    if (action.type === 'pointer') point(action);
    else if (action.type === 'wheel') turnWheel(action);
    else for (const key of action.keys) press(key === '\n' ? 'Enter' : key, action.hold ?? []);
  }
}

/** The top page that holds the app. */
function page(): Document {
  return engine.app && !engine.app.frame ? engine.app.window.document : document;
}

const SPREADS = { bubbles: true, cancelable: true, composed: true };
const MOUSE = { pointerId: 1, pointerType: 'mouse', isPrimary: true };

function point({ x, y, press: kind, button = 0, hold = [] }: InputAction & { type: 'pointer' }): void {
  const { element, ...place } = elementAt(page(), x, y) ?? {};
  if (!element) return;
  const view = element.ownerDocument.defaultView as typeof window;
  const fire = (types: string, more: MouseEventInit = {}): void => {
    for (const type of types.split(' ')) {
      const Kind = type.startsWith('pointer') ? view.PointerEvent : view.MouseEvent;
      const bubbles = !type.endsWith('enter');
      element.dispatchEvent(
        new Kind(type, { ...SPREADS, ...MOUSE, ...place, ...modifiersOf(hold), bubbles, view, ...more }),
      );
    }
  };
  const buttons = [1, 4, 2][button] ?? 0;
  fire('pointerover mouseover mouseenter pointermove mousemove', kind === 'held' || kind === 'up' ? { buttons } : {});
  if (!kind || kind === 'held') return;
  for (const detail of kind === 'double' ? [1, 2] : [1]) {
    if (kind !== 'up') {
      fire('pointerdown mousedown', { button, buttons, detail });
      element.closest<HTMLElement>('a, button, input, select, textarea, [tabindex], [contenteditable]')?.focus();
    }
    if (kind !== 'down') fire('pointerup mouseup', { button, detail });
    if (kind === 'click' || kind === 'double')
      fire(['click', 'auxclick', 'contextmenu'][button] ?? '', { button, detail });
  }
  if (kind === 'double') fire('dblclick', { detail: 2 });
}

function turnWheel({ x, y, deltaX, deltaY }: InputAction & { type: 'wheel' }): void {
  const { element, ...place } = elementAt(page(), x, y) ?? {};
  if (!element?.dispatchEvent(new WheelEvent('wheel', { ...SPREADS, ...place, deltaX, deltaY }))) return;
  for (const scroller of [element, ...scrollersOf(element)]) {
    const { scrollLeft, scrollTop } = scroller;
    scroller.scrollBy({ left: deltaX, top: deltaY, behavior: 'instant' });
    if (scroller.scrollLeft !== scrollLeft || scroller.scrollTop !== scrollTop) return;
  }
}

function modifiersOf(hold: string[]): Record<'ctrlKey' | 'metaKey' | 'altKey' | 'shiftKey', boolean> {
  const has = (name: string): boolean => hold.includes(name);
  return { ctrlKey: has('Control'), metaKey: has('Meta'), altKey: has('Alt'), shiftKey: has('Shift') };
}

function press(key: string, hold: string[]): void {
  const element = (focusedIn(page()) ?? page().body) as HTMLInputElement;
  const { ownerDocument } = element;
  const view = ownerDocument.defaultView as typeof window;
  const { ctrlKey, metaKey, altKey, shiftKey } = modifiersOf(hold);
  const isText = [...key].length === 1 && !ctrlKey && !metaKey;
  const keyCode =
    { Backspace: 8, Tab: 9, Enter: 13, Escape: 27, ArrowUp: 38, ArrowDown: 40 }[key] ?? key.toUpperCase().charCodeAt(0);
  const init = { ...SPREADS, key, keyCode, which: keyCode, ctrlKey, metaKey, altKey, shiftKey };
  const fire = (type: string): boolean => element.dispatchEvent(new view.KeyboardEvent(type, init));
  if (fire('keydown') && (!(isText || key === 'Enter') || fire('keypress'))) {
    // Unlike a change of `value`, an editing command fires the events that frameworks listen for.
    if (isText) ownerDocument.execCommand('insertText', false, key);
    else if (key === 'Backspace') ownerDocument.execCommand('delete');
    else if (key === 'a') ownerDocument.execCommand('selectAll');
    else if (key === 'Enter' && element.matches('a, button')) element.click();
    else if (key === 'Enter' && element.localName === 'input') element.form?.requestSubmit();
    else if (key === 'Enter') ownerDocument.execCommand('insertLineBreak');
  }
  fire('keyup');
}
