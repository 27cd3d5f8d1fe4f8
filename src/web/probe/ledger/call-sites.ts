import type { ProbeConfig } from '../../../core/protocol/index.js';
import { nativeThen } from '../platform/natives.js';
import { CallSite } from '../work/call-site.js';
import type { WorkSpec } from '../work/work.js';

/** This many timers in a row, with one delay and the same code, are taken to come from one loop. */
const STORM = 100;
const resolved = Promise.resolve();
const sourceOf = Function.prototype.toString;

/** Gives work its call site. A stack costs more than the timer itself, so a storm of timers shares one. */
export class CallSites {
  #storm: { site: CallSite; source: string; count: number } | undefined;
  /** A library may wrap every callback in the same code, and a rule must still tell them apart. */
  readonly #mayShare: boolean;

  constructor({ ignore, waitFor }: ProbeConfig) {
    this.#mayShare = ![...ignore, ...waitFor].some((rule) => rule.callSite);
  }

  of({ kind, key, untraced, delay, callback }: WorkSpec): CallSite {
    const source = callback && this.#mayShare ? sourceOf.call(callback) : undefined;
    const storm = this.#storm;
    const count = storm && storm.source === source && storm.site.delay === delay ? storm.count + 1 : 1;
    if (storm && count > STORM) return storm.site;
    const site = new CallSite(key ? `${kind} ${key}` : kind, !untraced, delay);
    if (source === undefined) return site;
    if (!storm) nativeThen.call(resolved, this.#end);
    this.#storm = { site, source, count };
    return site;
  }

  /** Whether such a timer would be one more of the storm that comes from `site`. */
  isStorm(site: CallSite, callback: object, delay: number): boolean {
    const storm = this.#storm;
    return (
      storm?.site === site && storm.count >= STORM && site.delay === delay && storm.source === sourceOf.call(callback)
    );
  }

  readonly #end = (): void => {
    this.#storm = undefined;
  };
}
