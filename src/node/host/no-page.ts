import type { NoPage } from '../../core/protocol/index.js';
import type { Reply } from './reply.js';

const MAX_REDIRECTS_KEPT = 50;
const SHOWN = /^(text\/(html|plain|xml|css|javascript)|image\/|application\/(xhtml|xml|json))/i;

/** Finds the navigations that leave the old page in place, which no page can see for itself. */
export class NoPageFinder {
  /** For each redirect's target, the URLs that led there. */
  readonly #trails = new Map<string, string[]>();

  see(url: URL, { status, headers }: Reply, isLink = false): NoPage | undefined {
    const urls = [...(this.#trails.get(url.href) ?? []), url.href];
    this.#trails.delete(url.href);
    // A browser escapes the header's bytes, whatever text they stand for.
    const location = headers.location?.replace(/[\x80-\xff]/g, escape);
    if (status >= 300 && status < 400 && location && URL.canParse(location, url.href)) {
      if (this.#trails.size === MAX_REDIRECTS_KEPT) this.#trails.clear();
      this.#trails.set(new URL(location, url).href.replace(/#.*/s, ''), urls);
      return undefined;
    }
    if (isLink) return { urls, certain: true, isLink };
    if (status === 204 || status === 205 || /^\s*attachment/i.test(headers['content-disposition'] ?? ''))
      return { urls, certain: true };
    const type = headers['content-type'] ?? '';
    if (!SHOWN.test(type)) return { urls, certain: false };
    // Only Chrome tells a download link from a navigation. The page knows whether it had one.
    return /html/i.test(type) ? undefined : { urls, certain: false, isLink: true };
  }
}
