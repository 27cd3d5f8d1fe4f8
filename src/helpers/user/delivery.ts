/** In the page: input for an element, with a watch on where it lands. */
import type { InputAction } from '../../core/protocol/index.js';
import { AutowaitError, PageError } from '../../core/text/errors.js';
import { describeElement } from '../../core/text/inspect.js';
import { isPartOf } from '../dom/flat-tree.js';
import type { Focus } from '../dom/focus.js';
import { type Aim, type Needs, reachAny } from '../dom/reach.js';
import { defer, type PageContext } from '../page/page-function.js';
import type { Input, Subject } from './action.js';
import { InputWatch, PRESS_EVENTS } from './input-watch.js';
import { aim, isQuery, matchesOf } from './targets.js';

export type Press = Omit<InputAction & { type: 'pointer' }, 'type' | 'x' | 'y'>;
export type Chord = Omit<InputAction & { type: 'keys' }, 'type'>;

const MOVE_EVENTS = ['pointermove', 'mousemove', 'mouseover'];
/** Some characters come with no key. */
const KEY_EVENTS = ['keydown', 'keypress', 'beforeinput', 'input', 'keyup'];
const NEVER_CAME = 'the input never reached its page';

export function pointerInput(context: PageContext, subject: Subject, press: Press, needs: Needs = {}): Input {
  const enabled = press.press === 'click' || press.press === 'double';
  return pointAt(context, subject, aim(context, subject.target, { enabled, uncovered: true, ...needs }), press);
}

export function pointAt(context: PageContext, subject: Subject, { element, x, y }: Aim, press: Press): Input {
  const watch = press.press ? watchPress : watchMove;
  const confirm = canWatch(context, element) ? defer(watch(context, subject, element, press)) : undefined;
  return { actions: [{ type: 'pointer', x, y, ...press }], confirm };
}

export function keyInput(context: PageContext, action: string, focus: Omit<Focus, 'aimed'>, chord: Chord): Input {
  const { element, first = [] } = focus;
  return {
    actions: [...first, chord].map((one) => ({ type: 'keys', ...one })),
    confirm: canWatch(context, element) ? defer(watchKeys(context, action, element)) : undefined,
  };
}

/** Gives how the input has missed, if it is safe to send it again. */
type Confirm = () => string | undefined;

/** What goes into a frame leaves no event outside. */
function canWatch({ hasRealInput }: PageContext, { localName }: Element): boolean {
  return hasRealInput && !/^(iframe|frame|embed|object)$/.test(localName);
}

function watchMove(context: PageContext, subject: Subject, element: Element): Confirm {
  let last: Element | undefined;
  let hasArrived = false;
  const watch = new InputWatch(context, viewOf(element), MOVE_EVENTS, (event) => {
    last = hitOf(event);
    hasArrived ||= reaches(event, receiversOf(context, subject, element));
  });
  return () => {
    hasArrived ||= element.matches(':hover');
    if (!last && !hasArrived) throw new PageError('not-ready', NEVER_CAME);
    watch.stop();
    return hasArrived ? undefined : wentTo(last as Element);
  };
}

function watchPress(context: PageContext, subject: Subject, element: Element, { button }: Press): Confirm {
  let press: MouseEvent | undefined;
  let pressed: Element | undefined;
  /** Whether the app's listeners for the press have taken the element from under the pointer. That is their answer. */
  let isAnswered: boolean | undefined;
  let isLost = false;
  const afterListeners = (): void => {
    if (press && isAnswered === undefined) isAnswered = !pressed?.isConnected || !isUnder(element, press);
  };
  const watch = new InputWatch(context, viewOf(element), PRESS_EVENTS, (event) => {
    if (!pressed) {
      pressed = hitOf(event);
      watch.isBlocking = !reaches(event, receiversOf(context, subject, element));
    }
    if (event.type.endsWith('down')) press = event as MouseEvent;
    if (event.type === 'pointerdown') context.engine.clock.task(afterListeners);
    if (event.type === 'pointerup') {
      afterListeners();
      isLost = !button && !isAnswered && (!pressed.isConnected || !reaches(event, [element]));
    }
    if (event.type === 'click' && reaches(event, [element])) isLost = false;
  });
  watch.listen('mousedown', false, afterListeners);
  // The press moves the focus once its listeners have run.
  for (const type of ['change', 'blur']) watch.listen(type, true, () => press?.eventPhase || afterListeners());
  // The browser's own menu would take all later input. This comes after the app's listeners.
  watch.listen('contextmenu', false, (event) => event.preventDefault());

  return () => {
    if (!pressed) throw new PageError('not-ready', NEVER_CAME);
    watch.stop();
    if (watch.isBlocking) return strayed(watch, subject.action, pressed);
    if (!isLost) return undefined;
    const miss = 'it moved or was replaced between the press and the release';
    const successors = element.isConnected
      ? [element]
      : matchesOf(context, subject.target).filter((one) => isUnder(one, press as MouseEvent));
    if (typeof reachAny(successors, { uncovered: true }) !== 'string') return miss;
    // Many menus choose at the press, and close as the focus moves.
    context.engine.journal.note(
      'hints',
      `The app got the press to ${subject.action}, and no click: the element went away before the release.`,
    );
    return undefined;
  };
}

function watchKeys(context: PageContext, action: string, element: Element): Confirm {
  const { body, documentElement } = element.ownerDocument;
  let first: Element | undefined;
  let isCutOff = false;
  const watch = new InputWatch(context, viewOf(element), KEY_EVENTS, (event) => {
    // The app may give the focus to a field that it has drawn anew.
    const isDropped = !element.isConnected && [body, documentElement].includes(hitOf(event) as HTMLElement);
    if (first) isCutOff ||= isDropped && event.type === 'keypress' && (event as KeyboardEvent).key !== 'Enter';
    else watch.isBlocking = element.isConnected ? !reaches(event, [element]) : isDropped;
    first ??= hitOf(event);
  });
  return () => {
    if (!first) throw new PageError('not-ready', NEVER_CAME);
    watch.stop();
    if (watch.isBlocking) return strayed(watch, action, first);
    if (!isCutOff) return undefined;
    throw new AutowaitError(
      `Could not ${action}: the app removed the field during the typing, and the last keys were lost.`,
    );
  };
}

function strayed({ hasLeaked }: InputWatch, action: string, hit: Element): string {
  if (hasLeaked) throw new AutowaitError(`Could not ${action}: ${wentTo(hit)}.`);
  return wentTo(hit);
}

function wentTo(hit: Element): string {
  return `the input went to ${describeElement(hit)} instead. If that is right, aim at that element`;
}

/** The element, or what may have taken its place if the app has rendered it anew. */
function receiversOf(context: PageContext, { target }: Subject, element: Element): Element[] {
  if (element.isConnected) return [element];
  return isQuery(target) ? matchesOf(context, target) : [element.ownerDocument.documentElement];
}

function reaches(event: Event, receivers: Element[]): boolean {
  const [path, hit] = [event.composedPath(), hitOf(event)];
  // A path shows nothing of what is in a closed shadow root.
  return receivers.some((one) => path.includes(one) || isPartOf(hit, one) || isHiddenIn(one, hit));
}

function isUnder(element: Element, { clientX, clientY }: MouseEvent): boolean {
  const hit = element.isConnected && (element.getRootNode() as Document).elementFromPoint(clientX, clientY);
  return Boolean(hit && isPartOf(hit, element));
}

function hitOf(event: Event): Element {
  const [hit] = event.composedPath() as Array<Element | Document>;
  return (hit as Document).documentElement ?? hit;
}

function viewOf(element: Element): Window {
  return element.ownerDocument.defaultView as Window;
}

function isHiddenIn(element: Element, hit: Element): boolean {
  const { host, mode } = element.getRootNode() as Partial<ShadowRoot>;
  return host !== undefined && ((mode === 'closed' && host.contains(hit)) || isHiddenIn(host, hit));
}
