import { isSaved, savedName } from '../../../core/text/downloads.js';
import type { Scope } from '../engine/scope.js';
import { addListener } from '../platform/natives.js';
import { afterwards, lookUp, wrapMethod } from '../platform/wrap.js';

/** Links with a `download` attribute, and the app's own files. The host or the driver tells of those that a server sends. */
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
  /** The browser goes on to announce this as a navigation. */
  let clicked: string | undefined;
  const hear = (event: Event): void => {
    const link = event.composedPath().find((node) => node instanceof HTMLAnchorElement);
    clicked = link?.href;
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
      if (!event.defaultPrevented && now.isFile) add(now.href, now.download, now.blob);
      else if (!event.defaultPrevented) addIfSaved(link.href, link.href === href ? before.blob : undefined);
      release();
    });
  };
  const addIfSaved = (url: string, blob = blobs.get(url)): void => {
    if (isSaved(typeOfFile(url, blob))) add(url, '', blob);
  };
  const add = (url: string, given: string, blob: Blob | undefined): void => {
    if (!URL.canParse(url)) return;
    const name = savedName(given, url, typeOfFile(url, blob));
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
      engine.downloads.expect({ name, url }, work, given);
    }
  };

  wrapMethod(
    window,
    'open',
    afterwards((_self, [url]) => addIfSaved(String(url))),
  );
  const navigation = lookUp('navigation') as Navigation | undefined;
  if (navigation) {
    scope.listen<NavigateEvent>(navigation, 'navigate', ({ destination: { url }, downloadRequest, sourceElement }) => {
      if (downloadRequest === null && url !== clicked && !(sourceElement instanceof HTMLAnchorElement)) addIfSaved(url);
    });
  }
  scope.on('window', 'click', hear);
  // The event of a link that is in no document reaches no window.
  const listen = (call: () => unknown, link: unknown): unknown => {
    if (link instanceof HTMLAnchorElement && !link.isConnected) addListener.call(link, 'click', hear, { once: true });
    return call();
  };
  wrapMethod(HTMLElement.prototype, 'click', listen);
  wrapMethod(EventTarget.prototype, 'dispatchEvent', listen);
}

function typeOfFile(url: string, blob: Blob | undefined): string {
  return blob?.type ?? /^data:([^;,]*)/.exec(url)?.[1] ?? '';
}
