import { afterwards, lookUp, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';

const USER_EVENTS =
  'pointerdown pointerup pointermove mousedown mouseup mouseover click dblclick contextmenu wheel keydown keyup input change submit drop';

/** Things that start no work themselves, but whose effects show only in the next frame. */
export function trackInput(scope: Scope): void {
  const { ledger, engine } = scope;
  const touch = afterwards(() => ledger.touch());

  // What the user does is the step's doing, whatever ran just before.
  scope.on('window', USER_EVENTS, (event) => {
    engine.onInput?.(event);
    const { current, sure } = ledger.causes;
    if (current === undefined || (current !== 'step' && !sure && (current.skipped || window.event?.isTrusted)))
      ledger.act();
    ledger.touch();
    if (engine.config.timeline) engine.journal.changed();
  });
  scope.on('window', 'focusin focusout resize toggle beforetoggle close cancel reset select storage', () =>
    ledger.touch(),
  );

  wrapMethod(EventTarget.prototype, 'dispatchEvent', touch);
  wrapMethod(HTMLElement.prototype, 'click', touch);
  wrapMethod(CSSStyleSheet.prototype, 'insertRule deleteRule replaceSync', touch);
  for (const observer of ['IntersectionObserver', 'ResizeObserver'])
    wrapMethod(lookUp(`${observer}.prototype`), 'observe', touch);
}
