import { afterwards, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';

const USER_EVENTS =
  'pointerdown pointerup pointermove mousedown mouseup mouseover click dblclick contextmenu wheel keydown keyup input change submit drop';

/** With the waiting off, no settle takes them away. */
const MAX_NAVIGATING = 20;

/** Things that act on the page, and start no work themselves. */
export function trackInput(scope: Scope): void {
  const { ledger, engine } = scope;
  const touch = afterwards(() => ledger.touch());
  /** Only after its listeners is it known whether such an event leads anywhere. */
  let navigating: Event[] = [];
  scope.onSweep(() => {
    if (navigating.splice(0).some(goesAhead)) ledger.forceFrame();
  });

  // What the user does is the step's doing, whatever ran just before.
  scope.on('window', USER_EVENTS, (event) => {
    engine.onInput?.(event);
    const { current, sure } = ledger.causes;
    if (current === undefined || (current !== 'step' && !sure && (current.skipped || window.event?.isTrusted)))
      ledger.act();
    ledger.touch();
    if (event.isTrusted && event.type !== 'submit') ledger.oweFrame();
    else if (mayNavigate(event) && !ledger.causes.isBackground)
      navigating = [...navigating.filter(goesAhead).slice(-MAX_NAVIGATING), event];
    engine.pageChanged();
  });
  scope.on('window', 'focusin focusout resize toggle beforetoggle close cancel reset select storage', () => {
    ledger.touch();
    ledger.oweFrame();
  });

  wrapMethod(EventTarget.prototype, 'dispatchEvent', touch);
  wrapMethod(HTMLElement.prototype, 'click', touch);
}

function goesAhead({ defaultPrevented }: Event): boolean {
  return !defaultPrevented;
}

/** Such a navigation shows itself only in a later task. */
function mayNavigate(event: Event): boolean {
  if (event.type !== 'click') return event.type === 'submit';
  return event.composedPath().some((node) => node instanceof Element && node.matches(':any-link'));
}
