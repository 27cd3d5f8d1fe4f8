import type { Scope } from '../engine/scope.js';
import { afterAccessor, afterMethod, afterwards, lookUp, wrapAccessor, wrapInherited } from '../platform/wrap.js';
import { hasMatch } from '../platform/windows.js';
import { domOf } from './dom.js';
import { findFont } from './fonts.js';
import { trackObservers } from './observers.js';
import { mayNeedFrame, watchSheets } from './styles.js';

/** Elements that the browser attends to by itself, a moment after they are inserted or changed. */
const SELF_UPDATING = `audio details dialog embed iframe image img input link object script source style track use video`;
const FOCUSABLE = 'button, input, select, textarea, iframe, [tabindex], :any-link';

// A test may stub it.
const styleOf = getComputedStyle.bind(window);

/**
 * Most changes to the DOM give a frame nothing to follow up, and a frame takes as long as ten steps. This tells when
 * one could start work. Where it cannot tell, it says that one could.
 */
export function trackRendering(scope: Scope): void {
  const { ledger, engine } = scope;
  const dom = domOf(scope);
  const owe = (): void => ledger.oweFrame();
  const isObserving = trackObservers(scope);
  /** A change of layout can bring another element under it. */
  let hasPointer = false;
  /** A scroll bar that comes or goes changes its size. */
  let watchesViewport = false;

  watchSheets(ledger);
  scope.on('window', 'pointerover pointerdown', ({ isTrusted }) => {
    hasPointer ||= isTrusted;
  });
  for (const name of SELF_UPDATING.split(' '))
    dom.onElement(name as 'div', (element) => isSelfUpdating(element) && owe());
  // Their events come in a later task, or with the next frame.
  for (const name of ['HTMLInputElement', 'HTMLTextAreaElement'])
    afterMethod(lookUp(`${name}.prototype`), 'select setSelectionRange setRangeText', owe);
  const selecting = 'addRange collapse extend removeAllRanges selectAllChildren setBaseAndExtent';
  afterMethod(Selection.prototype, selecting, owe);
  afterMethod(HTMLMediaElement.prototype, 'load pause', owe);
  afterAccessor(HTMLMediaElement.prototype, 'muted playbackRate volume', 'set', owe);

  const watchViewport = afterwards(() => {
    watchesViewport = true;
  });
  const viewport = lookUp('VisualViewport.prototype');
  if (viewport) wrapInherited(viewport, 'addEventListener', watchViewport);
  wrapAccessor(viewport, 'onresize onscroll', 'set', watchViewport);

  let url = document.URL;
  const hasMoved = (): boolean => {
    const last = url;
    url = document.URL;
    return last !== url;
  };
  const hasOtherFrames = (): boolean => window.length > (scope.hasTests && engine.app?.frame ? 1 : 0);

  // One that is not waited for still tells of its end with the next frame, if a change cuts it short.
  const mayAnimate = (trees: Array<Document | ShadowRoot>): boolean =>
    scope.hasSeenAnimation || trees.some(mayNeedFrame);
  scope.mayAnimate = (): boolean => mayAnimate(dom.trees());
  scope.mayRenderWork = (): boolean => {
    const trees = dom.trees();
    return (
      isObserving() ||
      hasMoved() ||
      hasPointer ||
      watchesViewport ||
      hasOtherFrames() ||
      mayMoveFocus(trees) ||
      findFont('unloaded') !== undefined ||
      mayAnimate(trees)
    );
  };
}

function isSelfUpdating(element: Element): boolean {
  const { localName, type } = element as HTMLInputElement;
  if (localName === 'input') return type === 'image';
  // A classic script with its code inside has run already.
  return localName !== 'script' || element.hasAttribute('src') || /module/i.test(type);
}

/** A frame gives the focus to an element that asks for it, and takes it from one that can hold it no longer. */
function mayMoveFocus(trees: Array<Document | ShadowRoot>): boolean {
  const focused = document.activeElement;
  if (!focused || focused === document.body) return trees.some((tree) => hasMatch(tree, '[autofocus]'));
  if (focused.shadowRoot || focused.matches(':disabled, [inert], [inert] *')) return true;
  if (!focused.matches(FOCUSABLE) && !(focused as HTMLElement).isContentEditable) return true;
  if (styleOf(focused).getPropertyValue('interactivity') === 'inert') return true;
  return focused.checkVisibility?.({ visibilityProperty: true }) !== true;
}
