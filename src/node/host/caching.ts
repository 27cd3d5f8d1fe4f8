import { listOf } from './headers.js';
import type { HostRequest, Reply } from './reply.js';

/**
 * A page has two forms: with the probe for a navigation, and untouched for a script or a prefetch. This keeps the
 * browser's cache from giving one for the other.
 */
export function varyByDestination({ headers }: Reply, { request }: HostRequest): void {
  if (request.method !== 'GET' || listOf(headers['cache-control']).includes('no-store')) return;
  // A service worker's caches do not see this header, so they match as before. Where it is not sent, there are none.
  const header = request.headers['sec-fetch-mode'] ? 'sec-fetch-mode' : 'accept';
  if (!listOf(headers.vary).some((name) => name === header || name === '*'))
    headers.vary = [headers.vary, header].filter(Boolean).join(', ');
}

/** Whether the browser may use this again without asking. */
export function staysFresh({ headers }: Reply): boolean {
  return /max-age/i.test(headers['cache-control'] ?? '') || 'expires' in headers || 'last-modified' in headers;
}

/** The headers of "not modified" replace those in the cache, where our addition to `Vary` must stay. */
export function keepStoredVary({ status, headers }: Reply): void {
  if (status === 304) delete headers.vary;
}

/** Only the host can tell that a navigation brings no page, so it must see the next one too. No script reads this. */
export function keepOutOfCache({ headers }: Reply): void {
  headers['cache-control'] = 'no-store';
}
