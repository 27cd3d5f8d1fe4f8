import { OWN_PATH } from '../../../core/protocol/index.js';
import { domOf } from '../trackers/dom.js';
import type { AppLocation } from '../engine/engine.js';
import { afterMethod, lookUp, wrapAccessor, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import { parentOf } from '../platform/windows.js';
import { keepAutofocus } from './autofocus.js';

/** No honest script reads `parent` this often in one task. */
const MAX_PARENT_READS = 10_000;

/** Lets the app's page take itself for one in a tab. */
export function hideFraming(scope: Scope): void {
  const { app } = scope.engine;
  if (app?.window !== window) return;
  wrapAccessor(Document.prototype, 'referrer', 'get', (call) =>
    call().startsWith(location.origin + OWN_PATH) ? '' : call(),
  );
  haveFollowed(scope, app);
  if (!app.frame) return hideOpener(scope);
  hideParent(scope);
  keepHistory();
  keepAutofocus(scope);
}

function haveFollowed(scope: Scope, { follow }: AppLocation): void {
  const dom = domOf(scope);
  const navigation = lookUp('navigation') as Navigation | undefined;
  scope.onDocument(follow);
  dom.onElement('base', follow);
  dom.onElement('meta', follow);
  dom.onElement('body', follow);
  scope.on('window', 'popstate', follow);
  if (navigation) scope.listen(navigation, 'currententrychange', follow);
  else afterMethod(History.prototype, 'pushState replaceState', follow);
}

function hideOpener(scope: Scope): void {
  const { clock } = scope.engine;
  const harness = window.opener as Window;
  // To set it would cut the way by which the next page finds the harness.
  Object.defineProperty(window, 'opener', { value: null, writable: true, enumerable: true, configurable: true });
  scope.onDocument(() => clock.watch(window));
  scope.onLeave(() => clock.watch(harness));
}

function hideParent({ engine }: Scope): void {
  let reads = 0;
  const forget = (): void => {
    reads = 0;
  };
  wrapAccessor(window, 'frameElement', 'get', () => null);
  wrapAccessor(window, 'parent', 'get', () => {
    if (reads === 0) engine.clock.task(forget);
    reads++;
    // `top` cannot be hidden, so a loop that climbs until it gets there would never end.
    return reads > MAX_PARENT_READS ? parentOf(window) : window;
  });
}

/** The frame shares its history with the harness, which one step too far back would unload. */
function keepHistory(): void {
  const navigation = lookUp('navigation') as Navigation | undefined;
  const goesNowhere = (delta: number): boolean => {
    const index = navigation?.currentEntry?.index;
    return index !== undefined && index >= 0 && !navigation?.entries()[index + delta];
  };
  wrapMethod(History.prototype, 'back', (call) => (goesNowhere(-1) ? undefined : call()));
  wrapMethod(History.prototype, 'forward', (call) => (goesNowhere(1) ? undefined : call()));
  wrapMethod(History.prototype, 'go', (call, _self, [delta]) => (goesNowhere(delta | 0) ? undefined : call()));
}
