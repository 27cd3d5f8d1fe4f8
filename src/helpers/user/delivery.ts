import { addListener } from '../../web/probe/platform/natives.js';
import type { InputAction } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import { describeElement } from '../../core/text/inspect.js';
import { clock, engine, sleep } from '../../web/harness/context.js';
import { sendByScript } from '../../web/helpers/scripted-input.js';
import { driver } from '../../web/harness/channel.js';
import { isPartOf } from '../dom/flat-tree.js';

/** The first of these events tells where an input went. Some characters come with no key. */
const SIGNS = {
  press: ['pointerdown', 'mousedown', 'touchstart'],
  move: ['pointermove', 'mousemove', 'mouseover'],
  keys: ['keydown', 'beforeinput', 'input'],
};

/** Where an input must arrive. */
export interface Receiver {
  element: Element;
  /** What a failure says could not be done, such as `click #save`. */
  action: string;
  /** What may have taken the place of an element that the app has rendered anew. */
  replacements?(): Element[];
}

export async function input(...actions: InputAction[]): Promise<void> {
  const node = driver();
  return node ? held(node.call('input', actions)) : sendByScript(actions);
}

/** What real input changes has a known cause, whichever events the browser sends for it. */
export function held(sending: Promise<void>): Promise<void> {
  return sending.finally(engine.hold('real input'));
}

/** Sends `action`, and fails unless `element` gets it. */
export async function deliver(sent: InputAction, { element, action, replacements }: Receiver): Promise<void> {
  const view = element.ownerDocument.defaultView;
  // What goes into one of these leaves no event outside.
  if (!view || !driver() || /^(iframe|frame|embed|object)$/.test(element.localName)) return input(sent);
  const signs = sent.type === 'keys' ? SIGNS.keys : SIGNS[sent.press ? 'press' : 'move'];
  let stray: Element | undefined;
  let isHeard = false;
  const hear = (event: Event): void => {
    if (isHeard || !event.isTrusted || !signs.includes(event.type)) return;
    isHeard = true;
    const path = event.composedPath();
    const hit = path[0] as Element;
    const receivers = element.isConnected ? [element] : (replacements?.() ?? []);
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
  try {
    await input(sent);
    const hasArrived = (): boolean => isHeard || (signs === SIGNS.move && element.matches(':hover'));
    for (const end = clock.real() + engine.config.timeout; !hasArrived(); await sleep(5))
      if (clock.real() > end)
        throw new AutowaitError(
          `Could not ${action}: the input never reached its page. Look for an open menu of the browser's, or a frame or window that has taken the focus.`,
        );
  } finally {
    stop.abort();
    engine.onInput = undefined;
  }
  if (stray)
    throw new AutowaitError(
      `Could not ${action}: the input went to ${describeElement(stray)} instead. If that is right, aim at that element.`,
    );
}

function isHiddenIn(element: Element, hit: Element): boolean {
  const { host, mode } = element.getRootNode() as Partial<ShadowRoot>;
  return host !== undefined && ((mode === 'closed' && host.contains(hit)) || isHiddenIn(host, hit));
}
