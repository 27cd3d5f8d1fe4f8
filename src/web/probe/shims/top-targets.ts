import { domOf } from '../trackers/dom.js';
import { addListener } from '../platform/natives.js';
import { wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';

/** Turns links, forms and `open()` that aim at the top window to the app's frame. */
export function retarget(scope: Scope): void {
  const { engine } = scope;
  const { app, clock } = engine;
  if (!app?.frame || scope.hasTests || window.top !== app.window.top) return;
  const isApp = app.window === window;
  const leavesFrame = (target: unknown): boolean => (isApp ? /^_(top|parent)$/i : /^_top$/i).test(String(target));
  const inside = (): string => {
    if (isApp) return '_self';
    // The sandbox would stop the navigation in silence.
    if (app.frame?.hasAttribute('sandbox')) engine.claimError?.(new DOMException('', 'SecurityError'));
    app.window.name ||= 'autowait-app';
    return app.window.name;
  };

  const turn = (element: Element, attribute = 'target'): void => {
    const own = element.getAttribute(attribute);
    if (!leavesFrame(own ?? document.querySelector('base[target]')?.getAttribute('target'))) return;
    element.setAttribute(attribute, inside());
    clock.task(() => (own === null ? element.removeAttribute(attribute) : element.setAttribute(attribute, own)));
  };

  scope.on('window', 'click', (event) => {
    const link = event.composedPath().find((node) => node instanceof Element && node.matches(':any-link'));
    if (link) afterListeners(event, () => turn(link as Element));
  });
  domOf(scope).listen<SubmitEvent>('submit', (event) => {
    const { target, submitter } = event;
    afterListeners(event, () =>
      submitter?.hasAttribute('formtarget') ? turn(submitter, 'formtarget') : turn(target as Element),
    );
  });
  wrapMethod<HTMLFormElement>(HTMLFormElement.prototype, 'submit', (call, form) => {
    turn(form);
    return call();
  });
  wrapMethod(window, 'open', (call, _self, args) => {
    if (leavesFrame(args[1])) args[1] = inside();
    return call();
  });

  /** The app's listeners must see the target that it wrote, and may change it. */
  function afterListeners(event: Event, callback: () => void): void {
    const path = event.composedPath();
    const stop = new AbortController();
    const listener = (heard: Event): void => {
      const isLast = event.cancelBubble || !event.bubbles || event.currentTarget === path.at(-1);
      if (heard === event && isLast && !event.defaultPrevented) callback();
    };
    for (const node of path) addListener.call(node, event.type, listener, { signal: stop.signal });
    clock.task(() => stop.abort());
  }
}
