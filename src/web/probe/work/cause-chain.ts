import type { CallSite } from './call-site.js';

/** A chain of causes this long is taken to repeat itself, whatever its sites. */
const MAX_TRAIL = 100;

/** The distinct call sites among a piece of work's causes, newest first. */
export interface Trail {
  site: CallSite;
  rest: Trail | undefined;
  length: number;
  /** Whether a turn of the loop that goes along it has done I/O. */
  doesIo?: boolean;
}

export function* sitesOf(first: Trail | undefined): Generator<CallSite> {
  for (let trail = first; trail; trail = trail.rest) yield trail.site;
}

/** The trail of work that starts at `site`. It is its cause's own if that site recurs. */
export function extend(rest: Trail | undefined, site: CallSite): Trail {
  if (rest && rest.length >= MAX_TRAIL) return rest;
  for (const known of sitesOf(rest)) if (rest && known.equals(site)) return rest;
  return { site, rest, length: (rest?.length ?? 0) + 1 };
}
