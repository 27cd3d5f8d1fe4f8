import { OWN_PATH } from '../../../core/protocol/index.js';
import { afterMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';

/** A document's load, from its first byte to its `load` event. */
export function trackLoad(scope: Scope): void {
  const { ledger, engine, config } = scope;
  let parsed = false;

  /** An ignored image or frame may hold back the `load` event for ever. */
  const isOnlyHeldByIgnored = (): boolean =>
    parsed &&
    config.ignore.length > 0 &&
    [...ledger.background].some(
      ({ skipped, spec }) =>
        skipped === 'ignored' && spec.element?.ownerDocument === document && /^(image|navigation)$/.test(spec.kind),
    );

  scope.onDocument(() => {
    if (scope.loading) ledger.end(scope.loading);
    scope.loading = undefined;
    // A new frame's blank document is only a stand-in.
    if (document.URL === 'about:blank') return;
    const navigation = engine.navigations.end(window);
    if (document.readyState === 'complete') return;
    parsed = false;
    const url = location.href;
    if (engine.isMain(window)) ledger.beginLoad();
    scope.loading = scope.start({
      kind: 'load',
      label: url,
      url,
      detail: describeUnloaded,
      untraced: true,
      cause: engine.isMain(window) ? null : (navigation ?? null),
      over: () => document.readyState === 'complete' || isOnlyHeldByIgnored(),
    });
    if (!scope.hasTests && !location.pathname.startsWith(OWN_PATH)) engine.history.noteLoad(document);
    engine.pageChanged();
  });

  scope.on('document', 'DOMContentLoaded', (event) => {
    parsed = true;
    if (scope.loading) ledger.enter(scope.loading, event);
  });

  scope.on('window', 'load', (event) => {
    const { loading } = scope;
    if (!loading || !event.isTrusted) return;
    scope.loading = undefined;
    ledger.finish(loading, event);
    awaitRefresh(scope);
  });

  afterMethod(Document.prototype, 'open write writeln', () => scope.relisten());
}

/** What the parser meets has no work of its own, and yet holds the load up. */
function describeUnloaded(): string {
  if (document.readyState === 'complete') return '';
  const urls = [
    ...document.querySelectorAll<HTMLScriptElement & HTMLLinkElement>('script[src], link[rel~=stylesheet], img[src]'),
  ]
    .map(({ src, href }) => src ?? href)
    .filter((url) => url.startsWith('http') && performance.getEntriesByName(url).length === 0);
  return urls.length > 0 ? ` (it lacks ${urls.slice(0, 3).join(', ')})` : '';
}

function awaitRefresh(scope: Scope): void {
  const content = document.querySelector('meta[http-equiv="refresh" i]')?.getAttribute('content') ?? '';
  const delay = Number.parseInt(content, 10) * 1000;
  // With no URL, the page reloads itself for ever.
  if (!/[;,]\s*\S/.test(content) || !(delay <= scope.config.timerLimit)) return;
  scope.start({
    kind: 'navigation',
    label: `refresh: ${content}`,
    untraced: true,
    waitLimit: [delay + 1000, 'stalled'],
  });
}
