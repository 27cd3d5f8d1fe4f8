import { IMPORT_POLICY, OWN_PATH } from '../../../core/protocol/index.js';
import type { Scope } from '../engine/scope.js';
import { IS_WEBKIT } from '../platform/natives.js';
import { absolute, lookUp, wrapConstructor, wrapMethod } from '../platform/wrap.js';
import { endpoint } from '../work/call-site.js';
import type { Work } from '../work/work.js';

/** A large module is still being compiled after its last byte has come. */
const BYTES_PER_MILLISECOND = 20_000;

/**
 * `import()` is syntax, and cannot be wrapped. But the host's report-only policy allows no script URL, so the
 * browser reports the start of each script's fetch, from the network or from a cache. Resource timing gives its end.
 */
export function trackImports(scope: Scope): void {
  const { ledger, engine, config } = scope;
  const fetched = new Set<string>();
  const loading = new Map<string, Work>();

  const end = (url: string, bytes = 0): void => {
    const work = loading.get(url);
    loading.delete(url);
    if (work) engine.clock.setTimeout(() => ledger.finish(work), bytes / BYTES_PER_MILLISECOND);
  };
  const see = (entries: PerformanceEntry[]): void => {
    for (const entry of entries as PerformanceResourceTiming[]) {
      if (/^(fetch|xmlhttprequest|img|css|beacon)$/.test(entry.initiatorType)) continue;
      const url = withoutHash(entry.name);
      if (fetched.size < 10_000) fetched.add(url);
      end(url, entry.decodedBodySize);
    }
  };
  const observer = new PerformanceObserver((list) => see(list.getEntries()));
  observer.observe({ type: 'resource', buffered: true });
  scope.onSweep(() => see(observer.takeRecords()));

  // A worklet's script leaves no timing entry. Its promise is waited for.
  wrapMethod(lookUp('Worklet.prototype'), 'addModule', (call, _self, [url]) => {
    fetched.add(withoutHash(absolute(url)));
    return call();
  });

  // WebKit reports a blob or data worker's `importScripts` to the page, and never its end. That report has no line
  // number, and neither has a module's static import, so the two can be told apart only in a page without modules.
  let hasInlineWorker = false;
  let hasImported = false;
  if (IS_WEBKIT)
    wrapConstructor('Worker', (_worker, [url]) => {
      hasInlineWorker ||= /^(blob|data):/.test(String(url));
    });

  scope.on<SecurityPolicyViolationEvent>('window', 'securitypolicyviolation', (event) => {
    const url = withoutHash(event.blockedURI);
    if (!event.originalPolicy.includes(IMPORT_POLICY)) {
      // The app's own policy stopped the fetch.
      if (event.disposition !== 'enforce') return;
      fetched.add(url);
      return end(url);
    }
    event.stopImmediatePropagation();
    see(observer.takeRecords());
    // A page fetches each module once, and an element's script has its own events.
    if (!/^https?:/.test(url) || url.includes(OWN_PATH) || fetched.has(url) || loading.has(url)) return;
    if (
      [...document.scripts].some(
        (script) => withoutHash(script.src) === url && (scope.scripts.has(script) || scope.loading),
      )
    )
      return;
    hasImported ||= event.lineNumber > 0;
    const mayBeFromWorker = hasInlineWorker && !event.lineNumber;
    if (mayBeFromWorker && !hasImported && !document.querySelector('script[type=module]')) return;
    const waitLimit: [number, 'stalled'] | undefined = mayBeFromWorker ? [config.timeout / 2, 'stalled'] : undefined;
    const from = event.sourceFile ? `, from ${event.sourceFile}:${event.lineNumber}` : '';
    const cause = scope.loading ?? null;
    loading.set(
      url,
      scope.start({ kind: 'script', label: url + from, url, key: endpoint(url), untraced: true, cause, waitLimit }),
    );
  });

  scope.on('document', 'load error', (event) => {
    const { src, href } = event.target as Partial<HTMLScriptElement & HTMLLinkElement>;
    const url = withoutHash(String(src ?? href));
    if (!/^(script|link)$/.test((event.target as Element).localName)) return;
    if (fetched.size < 10_000) fetched.add(url);
    const work = loading.get(url);
    loading.delete(url);
    if (work) ledger.end(work);
  });
}

function withoutHash(url: string): string {
  return url.replace(/#.*/s, '');
}
