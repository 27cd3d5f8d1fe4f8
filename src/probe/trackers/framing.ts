import { TOP_ALIAS } from '../../protocol.js';
import { lookUp, patchMethod } from '../patch.js';
import type { Scope } from '../scope.js';

/** Keeps an app that believes itself the top page inside the harness's frame. */
export function hideFraming(scope: Scope): void {
  const frame = scope.engine.appFrame;
  Object.defineProperty(window, TOP_ALIAS, { get: () => frame?.contentWindow ?? window.top, configurable: true });
  if (!frame?.contentWindow || scope.hasTests) return;
  const isApp = frame.contentWindow === window;
  if (isApp && scope.engine.unframed) Reflect.set(window, 'parent', window);

  const app = frame.contentWindow;
  const inside = (): string => (isApp ? '_self' : (app.name ||= 'autowait-app'));
  const retarget = (element: Element | null | undefined): void => {
    const own = element?.getAttribute('target');
    const target = own ?? document.querySelector('base[target]')?.getAttribute('target');
    if (!element || !(target === '_top' || (isApp && target === '_parent'))) return;
    element.setAttribute('target', inside());
  };
  scope.on('window', 'click', (event) =>
    retarget(event.composedPath().find((node) => node instanceof HTMLAnchorElement)),
  );
  scope.on('window', 'submit', ({ target }) => retarget(target as Element));
  patchMethod<HTMLFormElement>(HTMLFormElement.prototype, 'submit', (call, form) => {
    retarget(form);
    return call();
  });
  patchMethod(window, 'open', (call, _self, args) => {
    if (args[1] === '_top' || (isApp && args[1] === '_parent')) args[1] = inside();
    return call();
  });

  // The frame shares its history with the harness, which one step too far back would unload.
  const navigation = isApp ? (lookUp('navigation') as Navigation | undefined) : undefined;
  const goesNowhere = (delta: number): boolean => {
    const index = navigation?.currentEntry?.index;
    return index !== undefined && index >= 0 && !navigation?.entries()[index + delta];
  };
  patchMethod(History.prototype, 'back', (call) => (goesNowhere(-1) ? undefined : call()));
  patchMethod(History.prototype, 'forward', (call) => (goesNowhere(1) ? undefined : call()));
  patchMethod(History.prototype, 'go', (call, _self, [delta]) => (goesNowhere(delta | 0) ? undefined : call()));
}
