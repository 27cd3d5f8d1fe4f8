import type { InputAction } from '../../core/protocol/index.js';
import { focusedIn } from './flat-tree.js';
import { engine } from '../harness/context.js';

/** Stands in for real input with events made by script, in a browser that WebDriver does not drive. */
export function sendByScript(actions: InputAction[]): void {
  for (const action of actions) {
    if (action.type === 'pointer') point(action.x, action.y, action.press);
    else for (const key of action.keys) press(key === '\n' ? 'Enter' : key, action.hold ?? []);
  }
}

/** The top page that holds the app. */
function page(): Document {
  return engine.app && !engine.app.frame ? engine.app.window.document : document;
}

const SPREADS = { bubbles: true, cancelable: true, composed: true };

function point(
  clientX: number,
  clientY: number,
  button: string | undefined,
  within: Document | ShadowRoot = page(),
): void {
  const element = within.elementFromPoint(clientX, clientY) as HTMLIFrameElement | null;
  if (!element) return;
  if (element.shadowRoot && element.shadowRoot !== within) return point(clientX, clientY, button, element.shadowRoot);
  if (element.contentDocument) {
    const { left, top } = element.getBoundingClientRect();
    return point(
      clientX - left - element.clientLeft,
      clientY - top - element.clientTop,
      button,
      element.contentDocument,
    );
  }
  const view = element.ownerDocument.defaultView as typeof window;
  const fire = (types: string): void => {
    for (const type of types.split(' ')) {
      const Kind = type.startsWith('pointer') ? view.PointerEvent : view.MouseEvent;
      element.dispatchEvent(new Kind(type, { ...SPREADS, bubbles: !type.endsWith('enter'), clientX, clientY, view }));
    }
  };
  fire('pointerover mouseover mouseenter pointermove mousemove');
  if (!button) return;
  fire('pointerdown mousedown');
  element.closest<HTMLElement>('a, button, input, select, textarea, [tabindex], [contenteditable]')?.focus();
  fire('pointerup mouseup click');
}

function press(key: string, hold: string[]): void {
  const element = (focusedIn(page()) ?? page().body) as HTMLInputElement;
  const { ownerDocument } = element;
  const view = ownerDocument.defaultView as typeof window;
  const [ctrlKey, metaKey, altKey, shiftKey] = ['Control', 'Meta', 'Alt', 'Shift'].map((name) => hold.includes(name));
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
