import type { Change } from '../../../core/protocol/index.js';
import type { CallSite } from './call-site.js';
import type { Trail } from './trail.js';

/** A change to one element. */
export interface Edit {
  /** Later ones have higher numbers. */
  order: number;
  trail: Trail;
  site: CallSite | undefined;
  /** Whether the element was put into the page, with all that is in it. */
  isInsertion: boolean;
}

export function changeOf({ trail, site }: Edit): Change {
  return { causes: trail.map(({ text }) => text), stack: site?.stack ?? '' };
}
