import type { Scope } from '../engine/scope.js';
import { nativeThen } from '../platform/natives.js';
import { lookUp, wrapMethod } from '../platform/wrap.js';

/** A service worker is installed and activated after its registration has resolved. */
export function trackServiceWorkers(scope: Scope): void {
  const { ledger, config, engine } = scope;
  const follow = (registration: ServiceWorkerRegistration | undefined): void => {
    const worker = registration?.installing ?? registration?.waiting ?? registration?.active;
    if (!worker || worker.state === 'activated') return;
    let changedAt = engine.clock.now();
    // It may claim the page as it activates. One that is installed beside an active one may wait for ever.
    const isAtRest = (): boolean =>
      /activated|redundant/.test(worker.state) || (worker.state === 'installed' && !!registration?.active);
    const work = scope.start({
      kind: 'call',
      label: `installing the service worker ${worker.scriptURL}`,
      url: worker.scriptURL,
      waitLimit: [config.timeout / 2, 'stalled'],
      over: () => isAtRest() && (worker.state !== 'installed' || engine.clock.now() > changedAt + config.replyGap),
    });
    scope.listen(worker, 'statechange', (event) => {
      changedAt = engine.clock.now();
      if (work.realEnd === undefined) ledger.enter(work, event);
    });
  };
  const watch = (call: () => Promise<ServiceWorkerRegistration>): unknown =>
    nativeThen.call(call(), (registration: ServiceWorkerRegistration) => {
      follow(registration);
      return registration;
    });
  wrapMethod(lookUp('ServiceWorkerContainer.prototype'), 'register', watch);
  wrapMethod(lookUp('ServiceWorkerRegistration.prototype'), 'update', watch);
}
