import type { Scope } from '../engine/scope.js';
import { afterMethod, lookUp } from '../platform/wrap.js';

/** Gives a function that tells whether a frame may call one of the page's observers. */
export function trackObservers({ ledger }: Scope): () => boolean {
  /** Each observer's targets, and whether each was in the page when it was last looked at. */
  const targets = new WeakMap<object, Map<unknown, boolean>>();
  const observers = new Set<WeakRef<object>>();
  for (const name of ['IntersectionObserver', 'ResizeObserver', 'PerformanceObserver']) {
    const prototype = lookUp(`${name}.prototype`);
    afterMethod<object>(prototype, 'observe', (observer, [target]) => {
      if (!targets.has(observer)) observers.add(new WeakRef(observer));
      targets.set(observer, (targets.get(observer) ?? new Map<unknown, boolean>()).set(target, true));
      ledger.touch();
    });
    afterMethod<object>(prototype, 'unobserve disconnect', (observer, [target]) =>
      target ? targets.get(observer)?.delete(target) : targets.get(observer)?.clear(),
    );
  }

  return () => {
    let mayCall = false;
    for (const reference of observers) {
      const own = targets.get(reference.deref() ?? reference);
      if (!own) observers.delete(reference);
      for (const [target, wasThere] of own ?? []) {
        // An observer hears once more of a target that is removed.
        const isThere = (target as Partial<Node> | undefined)?.isConnected !== false;
        mayCall ||= isThere || wasThere;
        own?.set(target, isThere);
      }
    }
    return mayCall;
  };
}
