import type { Kind } from '../../../core/protocol/index.js';
import { domOf, whenVisible } from './dom.js';
import { absolute, afterwards, wrapAccessor, wrapInherited } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';

import { endpoint } from '../work/call-site.js';
import type { Work, WorkSpec } from '../work/work.js';

const SCRIPT_TYPE = /^(|module|(text|application)\/(x-)?(java|ecma)script)$/i;

/** Images, scripts and styles: elements that load something and then fire an event. */
export function trackElements(scope: Scope): void {
  const { ledger, config } = scope;
  const dom = domOf(scope);
  const loads = new WeakMap<EventTarget, Work>();
  /** Scripts that will run when inserted. One that came from `innerHTML` never loads, and says nothing. */
  const fresh = new WeakSet<Element>();
  const short: WorkSpec['waitLimit'] = [config.timerLimit, 'stalled'];

  const onEnd = (event: Event): void => {
    const work = event.target && loads.get(event.target);
    if (!event.isTrusted) return;
    // What the parser meets has no work of its own.
    const { src, href } = event.target as Partial<HTMLScriptElement & HTMLLinkElement>;
    const url = work?.spec.url ?? src ?? href;
    // For an empty address, the browser asks for nothing.
    const isEmpty = (event.target as Element).getAttribute?.(src === undefined ? 'href' : 'src')?.trim() === '';
    if (event.type === 'error' && url && !isEmpty) scope.noteLost(`${url}: did not load`);
    if (work) ledger.finish(work, event);
  };
  const begin = (element: Element, kind: Kind, url: string, more: Partial<WorkSpec> = {}): Work => {
    const previous = loads.get(element);
    if (previous && previous.realEnd === undefined && previous.spec.url === url) return previous;
    if (previous) ledger.end(previous);
    const work = scope.start({ kind, label: url, url, element, key: endpoint(url), ...more });
    loads.set(element, work);
    scope.listen(element, 'load error', onEnd);
    return work;
  };
  // For an element in the document, this hears the event ahead of the element's own listeners.
  dom.listen('load error', onEnd);

  const image = (element: HTMLImageElement, visible = false): void => {
    if (element.ownerDocument !== document) return;
    if (element.complete) return ledger.oweFrame();
    if (element.loading === 'lazy' && !visible) return whenVisible(element, () => image(element, true));
    // One that is taken out of the page no longer matters to it.
    const { isConnected } = element;
    begin(element, 'image', element.src || element.srcset, {
      over: () => element.complete || (isConnected && !element.isConnected),
    });
  };
  dom.onElement('img', (element, attribute) => {
    if (attribute === undefined || /^(src|srcset|loading)$/.test(attribute)) image(element);
  });
  // An image loads outside the document too.
  wrapAccessor(
    HTMLImageElement.prototype,
    'src srcset',
    'set',
    afterwards<HTMLImageElement>((element) => element.isConnected || image(element)),
  );
  wrapInherited(
    HTMLImageElement.prototype,
    'setAttribute',
    afterwards<HTMLImageElement>(
      (element, [name]) => /^src(set)?$/.test(name) && !element.isConnected && image(element),
    ),
  );

  const markFresh = afterwards<HTMLScriptElement>((element) => element.isConnected || fresh.add(element));
  wrapAccessor(HTMLScriptElement.prototype, 'src', 'set', (call, element: HTMLScriptElement, args) => {
    if (element.isConnected && !element.src && !element.text) fresh.add(element);
    return markFresh(call, element, args);
  });
  wrapInherited(HTMLScriptElement.prototype, 'setAttribute', markFresh);
  dom.onElement('script', (element) => {
    if (!element.src || !element.isConnected || !fresh.delete(element) || scope.scripts.has(element)) return;
    if (element.noModule || !SCRIPT_TYPE.test(element.type.trim())) return;
    // Removing the element is how a JSONP request is called off.
    scope.scripts.set(element, begin(element, 'script', element.src, { over: () => !element.isConnected }));
  });

  dom.onElement('link', (element, attribute) => {
    if (attribute !== undefined && !/^(href|rel|disabled)$/.test(attribute)) return;
    const { href, relList } = element;
    // The page's load covers what the parser meets.
    if (!href || !element.isConnected || element.disabled || document.readyState === 'loading') return;
    if (attribute !== undefined && attribute !== 'disabled' && element.sheet?.href === href) return;
    const over = (): boolean => !element.isConnected || element.disabled;
    if (relList.contains('stylesheet') && /^(text\/css)?$/i.test(element.type)) {
      // A sheet that is already there may have come from a cache, with its event or without.
      begin(element, 'style', href, { over, waitLimit: element.sheet?.href === href ? [100, 'stalled'] : undefined });
    } else if (relList.contains('modulepreload') || relList.contains('preload')) {
      begin(element, 'script', href, { over, waitLimit: short });
    }
  });
  dom.onElement('style', (element, attribute) => {
    const url =
      attribute === undefined &&
      /^\s*(?:\/\*.*?\*\/\s*)*@import\s+(?:url\()?["']?([^"');\s]+)/s.exec(element.textContent)?.[1];
    if (url && document.readyState !== 'loading')
      begin(element, 'style', url, { over: () => !element.isConnected, waitLimit: short });
  });

  // These tell nothing of their state, and may never fire an event.
  for (const [name, source] of [
    ['image', 'href'],
    ['input', 'src'],
    ['object', 'data'],
  ] as const) {
    dom.onElement(name as 'object', (element, attribute) => {
      const url = (attribute ?? source) === source && element.getAttribute(source);
      if (url && document.readyState !== 'loading')
        begin(element, 'image', absolute(url), { over: () => !element.isConnected, waitLimit: short });
    });
  }
}
