import type { AbortedNavigation } from '../../core/protocol/index.js';
import { isShown } from '../../core/text/downloads.js';
import { staysFresh } from './caching.js';
import { isAttachment } from './headers.js';
import type { Reply } from './reply.js';

const MAX_REDIRECTS_KEPT = 50;

/** Finds the navigations that leave the old page in place, which no page can see for itself. */
export class AbortedNavigationFinder {
  /** For each redirect's target, the URLs that led there. */
  readonly #redirects = new Map<string, string[]>();
  /** The same for redirects that the browser may follow from its cache, where we do not see them again. */
  readonly #cachedRedirects = new Map<string, string[]>();

  see(url: URL, reply: Reply, isLink = false): AbortedNavigation | undefined {
    const { status, headers } = reply;
    const urls = [...(this.#redirects.get(url.href) ?? this.#cachedRedirects.get(url.href) ?? []), url.href];
    this.#redirects.delete(url.href);
    // A browser escapes the header's bytes, whatever text they stand for.
    const location = headers.location?.replace(/[\x80-\xff]/g, escape);
    if (status >= 300 && status < 400 && location && URL.canParse(location, url.href)) {
      const target = new URL(location, url).href.replace(/#.*/s, '');
      keep(this.#redirects, target, urls);
      if (status === 301 || status === 308 || staysFresh(reply))
        keep(this.#cachedRedirects, target, [...(this.#cachedRedirects.get(target) ?? []), ...urls]);
      return isLink || target.startsWith(`${url.origin}/`) ? undefined : pageAt(urls);
    }
    if (isLink) return { urls, certain: true, isLink };
    if (status === 204 || status === 205 || isAttachment(headers)) return { urls, certain: true };
    const type = headers['content-type'] ?? '';
    if (!isShown(type)) return { urls, certain: false };
    // Only Chrome tells a download link from a navigation. The page knows whether it had one.
    return /html/i.test(type) ? pageAt(urls) : { urls, certain: false, isLink: true };
  }
}

function pageAt(urls: string[]): AbortedNavigation {
  return { urls, certain: false, isLink: true, isPage: true };
}

function keep(redirects: Map<string, string[]>, target: string, urls: string[]): void {
  if (redirects.size === MAX_REDIRECTS_KEPT) redirects.clear();
  redirects.set(target, [...new Set(urls)].slice(-MAX_REDIRECTS_KEPT));
}
