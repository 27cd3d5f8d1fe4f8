import { OWN_PATH } from '../../../core/protocol/index.js';
import { describeElement } from '../../../core/text/inspect.js';
import type { Scope } from '../engine/scope.js';
import { type Around, lookUp, wrapAccessor, wrapMethod } from '../platform/wrap.js';
import { CallSite } from '../work/call-site.js';
import { domOf, elementOf } from './dom.js';

const SETTERS = {
  Node: 'textContent nodeValue',
  CharacterData: 'data',
  Element: 'innerHTML className',
  HTMLElement: 'innerText hidden',
};
const METHODS = {
  Node: 'appendChild insertBefore replaceChild removeChild',
  Element: 'append prepend replaceChildren insertAdjacentHTML setAttribute removeAttribute toggleAttribute remove',
};
/** A stack takes time to capture, so of many writes in one go only the first get theirs. */
const MAX_TRACED = 40;

// A step's reads are watched, and a test may spy on these.
const isConnected = Object.getOwnPropertyDescriptor(Node.prototype, 'isConnected')?.get as () => boolean;

/** Tells the history of each change to the page, and of the actions that come by no helper. */
export function trackHistory(scope: Scope): void {
  trackEdits(scope);
  trackActions(scope);
  scope.onLeave(() => !scope.hasTests && scope.engine.history.noteMessages(document));
}

function trackEdits(scope: Scope): void {
  const { ledger, engine } = scope;
  const { history } = engine;
  const dom = domOf(scope);
  const sites = new Map<Node, CallSite>();
  let traced = 0;
  // An observer hears too late who has made a change.
  const trace: Around<Node> = (call, node) => {
    if (traced < MAX_TRACED && node instanceof Node && isConnected.call(node)) {
      if (traced++ === 0) engine.clock.microtask(() => engine.clock.microtask(forget));
      sites.set(node, new CallSite('', true));
    }
    return call();
  };
  const forget = (): void => {
    traced = 0;
    sites.clear();
  };
  for (const [name, names] of Object.entries(SETTERS)) wrapAccessor(lookUp(`${name}.prototype`), names, 'set', trace);
  for (const [name, names] of Object.entries(METHODS)) wrapMethod(lookUp(`${name}.prototype`), names, trace);

  dom.onChange = ({ target, addedNodes, removedNodes }, work): void => {
    if (work) work.hasEffect = true;
    // What the parser brings has not changed, nor has what our own page loads with.
    if (document.readyState === 'loading' && !sites.has(target)) return;
    if (work?.trail[0]?.text.includes(OWN_PATH)) return;
    const element = elementOf(target) ?? (target as ShadowRoot).host;
    const site = sites.get(target) ?? sites.get(removedNodes[0] as Node);
    const edit = { trail: work?.trail ?? ledger.action, site, isInsertion: false };
    for (const node of removedNodes) if (node instanceof Element) history.noteEdit(node, edit, true);
    if (element) history.noteEdit(element, edit);
    for (const node of addedNodes) if (node instanceof Element) history.noteEdit(node, { ...edit, isInsertion: true });
  };
  afterValueSet(scope);
}

/** A field's value is no part of the DOM. */
function afterValueSet({ engine, ledger }: Scope): void {
  const { history } = engine;
  const note: Around<HTMLInputElement> = (call, field) => {
    call();
    const { current } = ledger.causes;
    if (field.type === 'password') history.notePassword(field, field.value);
    if (!isConnected.call(field)) return;
    const trail = typeof current === 'object' ? current.trail : ledger.action;
    history.noteEdit(field, { trail, site: new CallSite('', true), isInsertion: false });
    engine.pageChanged();
  };
  for (const name of ['Input', 'TextArea', 'Select'])
    wrapAccessor(lookUp(`HTML${name}Element.prototype`), 'value checked', 'set', note);
}

function trackActions(scope: Scope): void {
  const { ledger, engine } = scope;
  const { history } = engine;
  let last: Event | undefined;
  let typedInto: EventTarget | undefined;
  scope.on<MouseEvent>('window', 'click beforeinput input', (event) => {
    const [target] = event.composedPath();
    if (target instanceof HTMLInputElement && target.type === 'password') history.notePassword(target, target.value);
    const isByStep = event.isTrusted || (ledger.flags.inStep && ledger.causes.current === 'step');
    // One event sets off others, as a click on a label does.
    if (history.isActing || !isByStep || last?.eventPhase || !(target instanceof Element)) return;
    const isClick = event.type === 'click';
    if (
      !isClick &&
      (typedInto === target || (last?.target === target && last.type === 'click' && event.type === 'input'))
    )
      return;
    last = event;
    typedInto = isClick ? undefined : target;
    const point =
      isClick && event.isTrusted && engine.isMain(window) ? { x: event.clientX, y: event.clientY } : undefined;
    history.act(`${isClick ? 'click' : 'type into'} ${describeElement(target)}`, point);
  });
  scope.on('window', 'scroll', () => engine.pageChanged());
}
