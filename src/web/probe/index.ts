import { PROBE_KEY, type ProbeConfig } from '../../core/protocol/index.js';
import { shims } from './shims/index.js';
import { Engine } from './engine/engine.js';
import { Responder } from './engine/responder.js';
import { Scope, scopeOf } from './engine/scope.js';
import { trackers } from './trackers/index.js';
import { openerOf, parentOf } from './platform/windows.js';

/** Starts watching this window. `source` gives a script that does the same in another. */
export function install(config: ProbeConfig, source: () => string): Scope {
  const tag = document.currentScript?.hasAttribute('data-autowait') ? document.currentScript : undefined;
  tag?.remove();
  let scope = scopeOf(window);
  if (!scope) {
    const outer = outerEngine();
    scope = new Scope(outer ?? new Engine(config), source);
    Object.defineProperty(window, Symbol.for(PROBE_KEY), { value: scope });
    // What the page's scripts have set or saved before now cannot be moved.
    scope.keepsRealTime = !config.hosted && hasRunScripts();
    for (const add of [...trackers, ...shims]) add(scope);
    if (!outer) Object.defineProperty(scope, 'responder', { value: new Responder(scope) });
  }
  scope.engine.configure(config.setup);
  scope.hasPolicyHeader = tag?.getAttribute('data-autowait') === 'guarded';
  scope.adopt();
  // The host's tag is in each page of the app, and a blank frame has none.
  if (tag) for (const callback of scope.engine.beforeLoad) callback(window);
  return scope;
}

function hasRunScripts(): boolean {
  return document.URL !== 'about:blank' && (document.readyState !== 'loading' || document.scripts.length > 0);
}

function outerEngine(): Engine | undefined {
  for (let inner: Window = window; inner !== parentOf(inner); inner = parentOf(inner)) {
    const engine = scopeOf(parentOf(inner))?.engine;
    if (engine) return engine;
  }
  // A pop-up can share its opener's engine only where that outlasts the app's pages.
  const opener = openerOf(window);
  const engine = opener ? scopeOf(opener)?.engine : undefined;
  return engine?.hasTests ? engine : undefined;
}
