import type { Scope } from '../engine/scope.js';
import { afterAccessor, afterwards, lookUp, wrapAccessor, wrapInherited, wrapMethod } from '../platform/wrap.js';
import type { Work } from '../work/work.js';
import { stored } from './state.js';

const MARKER = 'autowait.marker';
const { setItem, removeItem } = Storage.prototype;

/** The events that tell of a change to storage or to cookies, a few tasks after it. */
export function trackStorageEvents(scope: Scope): void {
  trackStorage(scope);
  trackCookies(scope);
}

/**
 * A write can be an assignment, and only other windows hear of it. So after a change, another window writes a marker,
 * which arrives behind any event that is on its way.
 */
function trackStorage(scope: Scope): void {
  const { ledger, engine, config } = scope;
  let last: string | undefined;
  let comparedAt = -Infinity;
  const waiting: Work[] = [];
  const listen = (): void => {
    last ??= stored();
  };
  scope.writeMarker = (): void => {
    setItem.call(localStorage, MARKER, '1');
    removeItem.call(localStorage, MARKER);
  };
  wrapMethod(EventTarget.prototype, 'addEventListener', (call, target, [type]) => {
    if (type === 'storage' && (target ?? window) === window) listen();
    return call();
  });
  afterAccessor(window, 'onstorage', 'set', listen);
  scope.on<StorageEvent>('window', 'storage', (event) => {
    const work = event.key === MARKER && event.newValue === null ? waiting.shift() : undefined;
    if (event.key === MARKER) event.stopImmediatePropagation();
    else if (waiting[0]) ledger.enter(waiting[0], event);
    if (work) ledger.end(work);
  });

  scope.onSweep(() => {
    if (last === undefined || comparedAt > ledger.flags.actedAt) return;
    comparedAt = engine.clock.now();
    const [before, writer] = [last, [...engine.scopes].find((other) => other !== scope)];
    last = stored();
    if (last === before || !writer) return;
    try {
      writer.writeMarker?.();
    } catch {
      // The storage is full.
      return;
    }
    waiting.push(
      scope.start({
        kind: 'storage',
        label: 'event',
        untraced: true,
        cause: null,
        waitLimit: [config.replyLimit, 'stalled'],
      }),
    );
  });
}

/** A write that changes nothing has no event. */
function trackCookies(scope: Scope): void {
  const { ledger, engine, config } = scope;
  const store = lookUp('cookieStore') as EventTarget | undefined;
  if (!store) return;
  let work: Work | undefined;
  const listen = (): void => {
    if (scope.hearsCookies) return;
    scope.hearsCookies = (): void => {
      const own = scope.start({
        kind: 'storage',
        label: 'change of a cookie',
        over: () => engine.clock.now() > own.start + own.lag + config.replyGap,
      });
      work = own;
    };
    scope.listen(store, 'change', (event) => work && work.realEnd === undefined && ledger.enter(work, event));
  };
  const { prototype } = store.constructor;
  wrapInherited(prototype, 'addEventListener', (call) => {
    listen();
    return call();
  });
  afterAccessor(prototype, 'onchange', 'set', listen);
  const write = afterwards(() => {
    for (const other of engine.scopes) other.hearsCookies?.();
  });
  wrapAccessor(Document.prototype, 'cookie', 'set', write);
  wrapMethod(prototype, 'set delete', write);
}
