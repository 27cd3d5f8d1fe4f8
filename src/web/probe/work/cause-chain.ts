import type { CallSite } from './call-site.js';

/** A chain of causes this long is taken to repeat itself, whatever its sites. */
const MAX_CHAIN = 100;

/** The distinct call sites among a piece of work's causes, newest first. */
export interface CauseChain {
  site: CallSite;
  rest: CauseChain | undefined;
  length: number;
}

export function* sitesOf(first: CauseChain | undefined): Generator<CallSite> {
  for (let chain = first; chain; chain = chain.rest) yield chain.site;
}

/** The chain of work that starts at `site`. It is its cause's own if that site recurs. */
export function extend(rest: CauseChain | undefined, site: CallSite): CauseChain {
  if (rest && rest.length >= MAX_CHAIN) return rest;
  for (const known of sitesOf(rest)) if (rest && known.equals(site)) return rest;
  return { site, rest, length: (rest?.length ?? 0) + 1 };
}
