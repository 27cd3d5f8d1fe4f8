import type { ProbeConfig } from '../../../core/protocol/index.js';
import { hash } from '../../../core/text/hash.js';
import { MAX_SITES } from '../rules/background.js';
import { busyTimeOf, isPause, isStill, pausesOf } from '../rules/loops.js';
import type { CallSite } from '../work/call-site.js';
import { sitesOf } from '../work/cause-chain.js';
import type { Family, Owner, Work } from '../work/work.js';
import type { Memory } from './memory.js';

/** How finely it is remembered for how long a loop changed the page before it idled. */
const BUSY_STEP = 100;

/** The loops that have outlasted `loopLimit`, so that it is paid once for each. */
export class KnownLoops {
  /** What was learned from each loop that may yet end by itself. */
  readonly #learnedKeys = new Map<Family, string[]>();

  constructor(
    private readonly memory: Memory,
    private readonly config: ProbeConfig,
  ) {}

  /** Whether new work is the pause between two turns of a known loop, whoever has set it this time. */
  hasPause(work: Work): boolean {
    const { known } = this.memory;
    if (!isPause(work.site) || !this.#concerns(work) || !known.has(`pauses ${work.site.delay}`)) return false;
    return known.has(pauseKey(work.site)) || (work.fromLoad && known.has(firstPauseKey(work.site)));
  }

  /** Whether pending work is the turn of a known loop, which has done what it did the first time. */
  has(work: Work, now: number): boolean {
    const { known } = this.memory;
    if (work.loopStart === undefined || known.size === 0 || !this.#concerns(work)) return false;
    const key = loopKey(work);
    if (known.has(key)) return true;
    if (!work.ticker || !isStill(work.ticker, now)) return false;
    for (let busy = 0; busy <= now - work.loopStart; busy += BUSY_STEP)
      if (known.has(`${key} idles ${busy}`)) return true;
    return false;
  }

  learn(work: Work, family: Family, now: number): void {
    const { memory, config } = this;
    if (work.skipped !== 'loop' || work.loopStart === undefined || !this.#concerns(work)) return;
    const key = loopKey(work);
    if (this.#learnedKeys.size >= MAX_SITES || memory.known.has(`${key} ends`)) return;
    if (!memory.known.has(key) && this.has(work, now)) return;
    // A library's ticker idles on after an animation. That it ends at last changes nothing.
    const busy = busyTimeOf(work, now, config);
    if (busy !== undefined) return memory.add(`${key} idles ${Math.ceil(busy / BUSY_STEP) * BUSY_STEP}`);
    // A job that is polled may be quicker the next time.
    const isOnTrial = !work.fromLoad && work.chain?.doesIo && !memory.known.has(`${key} once`);
    const learnedKeys = isOnTrial ? [`${key} once`] : [key, ...pauseKeys(work)];
    for (const learnedKey of learnedKeys) memory.add(learnedKey);
    this.#learnedKeys.set(family, learnedKeys);
  }

  /** `work` is called off by `cause`, which is not the same as to end. */
  stopped(work: Work, cause: Work | 'step' | undefined): void {
    const other = typeof cause === 'object' ? cause.family : undefined;
    if (work.family && cause && other !== work.family) this.#learnedKeys.delete(work.family);
    // An endless loop starts it anew with each turn, as a carousel does its progress bar.
    if (!work.skipped && work.loopStart !== undefined && other?.origin.skipped === 'loop' && this.#concerns(work))
      this.memory.add(loopKey(work));
  }

  /** A loop that has ended by itself was only slow, and is waited for again. */
  forgetEnded(): void {
    for (const [family, learnedKeys] of this.#learnedKeys) {
      if (family.live > 0) continue;
      for (const learnedKey of learnedKeys) if (!learnedKey.startsWith('pauses')) this.memory.known.delete(learnedKey);
      if (!family.origin.fromLoad) this.memory.add(`${loopKey(family.origin)} ends`);
      this.#learnedKeys.delete(family);
    }
  }

  /** The loops of a window that goes away have not ended by themselves. */
  drop(owner: Owner): void {
    this.forgetEnded();
    for (const family of this.#learnedKeys.keys()) if (family.origin.owner === owner) this.#learnedKeys.delete(family);
  }

  /** What a step starts may differ from one time to the next, so only a second look makes it safe to guess. */
  #concerns(work: Work): boolean {
    return work.fromLoad || this.config.secondLook;
  }
}

/** Names a loop by all of its call sites: one alone may be a library's, shared with work that ends. */
function loopKey({ chain, fromLoad }: Work): string {
  let sum = 0;
  for (const site of sitesOf(chain)) sum += hash(fromLoad ? site.id : site.place);
  return `loop ${sum}`;
}

function pauseKeys(work: Work): string[] {
  const { again, first } = pausesOf(work);
  return [...again.flatMap((site) => [`pauses ${site.delay}`, pauseKey(site)]), ...first.map(firstPauseKey)];
}

function pauseKey({ delay, place }: CallSite): string {
  return `pause ${delay} ${hash(place)}`;
}

function firstPauseKey(site: CallSite): string {
  return `first ${pauseKey(site)}`;
}
