/** In the page: input for an element, with a watch on where it lands. */
import type { InputAction } from '../../core/protocol/index.js';
import { AutowaitError, PageError } from '../../core/text/errors.js';
import { describeElement } from '../../core/text/inspect.js';
import { addListener } from '../../web/probe/platform/natives.js';
import { isPartOf } from '../dom/flat-tree.js';
import type { Focus } from '../dom/focus.js';
import { defer, type PageContext } from '../page/page-function.js';
import type { Input, Subject } from './action.js';
import { aim, matchesOf } from './targets.js';

export type Press = Omit<InputAction & { type: 'pointer' }, 'type' | 'x' | 'y'>;
export type Chord = Omit<InputAction & { type: 'keys' }, 'type'>;

/** The first of these events tells where an input went. Some characters come with no key. */
const SIGNS = {
  press: ['pointerdown', 'mousedown', 'touchstart'],
  move: ['pointermove', 'mousemove', 'mouseover'],
  keys: ['keydown', 'beforeinput', 'input'],
};

/** Where an input must arrive. */
interface Receiver {
  element: Element;
  action: string;
  /** What may have taken the place of an element that the app has rendered anew. */
  replacements(): Element[];
}

let stopWatching: (() => void) | undefined;

export function pointerInput(context: PageContext, { target, action }: Subject, press: Press): Input {
  const { element, x, y } = aim(context, target, { enabled: /click|double/.test(press.press ?? ''), uncovered: true });
  const replacements = (): Element[] =>
    typeof target === 'string' ? matchesOf(context, target) : [element.ownerDocument.documentElement];
  const confirm = watch(context, press.press ? SIGNS.press : SIGNS.move, { element, action, replacements });
  return { actions: [{ type: 'pointer', x, y, ...press }], confirm };
}

export function keyInput(context: PageContext, action: string, focus: Omit<Focus, 'aimed'>, chord: Chord): Input {
  const { element, needsEnd } = focus;
  const replacements = (): Element[] => [element.ownerDocument.documentElement];
  const chords = needsEnd ? [{ keys: ['End'] }, chord] : [chord];
  return {
    actions: chords.map((one) => ({ type: 'keys', ...one })),
    confirm: watch(context, SIGNS.keys, { element, action, replacements }),
  };
}

function watch({ engine, hasRealInput }: PageContext, signs: string[], receiver: Receiver): string | undefined {
  const { element, action, replacements } = receiver;
  const view = element.ownerDocument.defaultView;
  // An action that has failed leaves its watch behind.
  stopWatching?.();
  // What goes into one of these leaves no event outside.
  if (!view || !hasRealInput || /^(iframe|frame|embed|object)$/.test(element.localName)) return undefined;
  let stray: Element | undefined;
  let isHeard = false;
  const hear = (event: Event): void => {
    if (isHeard || !event.isTrusted || !signs.includes(event.type)) return;
    isHeard = true;
    const path = event.composedPath();
    const hit = path[0] as Element;
    const receivers = element.isConnected ? [element] : replacements();
    // A path shows nothing of what is in a closed shadow root.
    const has = (one: Element): boolean => path.includes(one) || isPartOf(hit, one) || isHiddenIn(one, hit);
    if (hit.nodeType === Node.ELEMENT_NODE && !receivers.some(has)) stray = hit;
  };

  const stop = new AbortController();
  for (const type of signs) addListener.call(view, type, hear, { capture: true, passive: true, signal: stop.signal });
  // The browser's own menu would take all later input. This comes after the app's listeners.
  addListener.call(view, 'contextmenu', (event) => event.preventDefault(), { signal: stop.signal });
  // The probe hears it even where a listener of the app's stops it.
  engine.onInput = hear;
  stopWatching = (): void => {
    stop.abort();
    engine.onInput = undefined;
  };
  return defer(() => {
    if (!isHeard && !(signs === SIGNS.move && element.matches(':hover')))
      throw new PageError('not-ready', 'the input never reached its page');
    stopWatching?.();
    if (stray)
      throw new AutowaitError(
        `Could not ${action}: the input went to ${describeElement(stray)} instead. If that is right, aim at that element.`,
      );
  });
}

function isHiddenIn(element: Element, hit: Element): boolean {
  const { host, mode } = element.getRootNode() as Partial<ShadowRoot>;
  return host !== undefined && ((mode === 'closed' && host.contains(hit)) || isHiddenIn(host, hit));
}
