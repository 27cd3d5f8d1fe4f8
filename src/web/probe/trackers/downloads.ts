import { nameOf } from '../engine/downloads.js';
import type { Scope } from '../engine/scope.js';
import { addListener } from '../platform/natives.js';
import { afterwards, wrapMethod } from '../platform/wrap.js';

/** Links with a `download` attribute. The host or the driver tells of the files that a navigation brings. */
export function trackDownloads(scope: Scope): void {
  const { engine, config } = scope;
  /** An app may revoke a URL right after its click. */
  const blobs = new Map<string, Blob>();
  wrapMethod(
    window.URL,
    'createObjectURL',
    afterwards((_self, [blob], url) => blob instanceof Blob && blobs.set(url, blob)),
  );
  wrapMethod(
    window.URL,
    'revokeObjectURL',
    afterwards((_self, [url]) => blobs.delete(String(url))),
  );

  const heard = new WeakSet<Event>();
  const hear = (event: Event): void => {
    const link = event.composedPath().find((node) => node instanceof HTMLAnchorElement);
    if (!link || !(event instanceof MouseEvent) || heard.has(event)) return;
    heard.add(event);
    const { href, download } = link;
    const before = { href, download, blob: blobs.get(href), isFile: link.hasAttribute('download') };
    const release = engine.downloads.deferHostEvents();
    // The link's own listeners may yet give it its file, or call the click off.
    engine.clock.task(() => {
      const isNew = link.hasAttribute('download') && link.href !== href && (!before.isFile || !before.blob);
      const now = isNew
        ? { href: link.href, download: link.download, blob: blobs.get(link.href), isFile: true }
        : before;
      if (now.isFile && !event.defaultPrevented) add(now.href, now.download, now.blob);
      release();
    });
  };
  const add = (url: string, given: string, blob: Blob | undefined): void => {
    const name = given || (blob as File | undefined)?.name || nameOf(url);
    if (blob) engine.downloads.add({ name, blob });
    else if (url.startsWith('data:')) engine.downloads.add({ name, url });
    else if (!url.startsWith(`${location.origin}/`)) return;
    else if (!config.hearsOfDownloads) engine.downloads.add({ name, url });
    else {
      const waitLimit: [number, 'stalled'] = [
        isSecureContext || !config.hosted ? config.timeout / 2 : config.replyLimit,
        'stalled',
      ];
      const work = engine.ledger.start({
        kind: 'request',
        label: `GET ${url}`,
        url,
        untraced: true,
        cause: null,
        waitLimit,
      });
      engine.downloads.expect({ name, url }, work);
    }
  };

  scope.on('window', 'click', hear);
  // The event of a link that is in no document reaches no window.
  const listen = (call: () => unknown, link: unknown): unknown => {
    if (link instanceof HTMLAnchorElement && !link.isConnected) addListener.call(link, 'click', hear, { once: true });
    return call();
  };
  wrapMethod(HTMLElement.prototype, 'click', listen);
  wrapMethod(EventTarget.prototype, 'dispatchEvent', listen);
}
