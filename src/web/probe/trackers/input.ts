import { afterwards, lookUp, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';

const USER_EVENTS =
  'pointerdown pointerup pointermove mousedown mouseup mouseover click dblclick contextmenu wheel keydown keyup input change submit drop';

/** Things that start no work themselves, but whose effects show only in the next frame. */
export function trackInput(scope: Scope): void {
  const { ledger, engine } = scope;
  const oweFrame = afterwards(() => ledger.oweFrame());

  // What the user does is the step's doing, whatever ran just before.
  scope.on('window', USER_EVENTS, (event) => {
    engine.onInput?.(event);
    const { current, sure } = ledger.causes;
    if (current === undefined || (current !== 'step' && !sure && (current.skipped || window.event?.isTrusted)))
      ledger.act();
    ledger.oweFrame();
    if (engine.config.timeline) engine.journal.changed();
  });
  scope.on('window', 'focusin focusout resize toggle beforetoggle close cancel reset select storage', () =>
    ledger.oweFrame(),
  );

  wrapMethod(EventTarget.prototype, 'dispatchEvent', oweFrame);
  wrapMethod(HTMLElement.prototype, 'click', oweFrame);
  wrapMethod(CSSStyleSheet.prototype, 'insertRule deleteRule replaceSync', oweFrame);
  for (const observer of ['IntersectionObserver', 'ResizeObserver'])
    wrapMethod(lookUp(`${observer}.prototype`), 'observe', oweFrame);
}
