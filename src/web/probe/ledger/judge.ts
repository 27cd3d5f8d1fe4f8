import type { ProbeConfig, Reason } from '../../../core/protocol/index.js';
import { isHabit, MAX_SITES, mayServeStep } from '../rules/background.js';
import { deadlineOfTurn, isEndlessSource, outlastsLoopLimit } from '../rules/loops.js';
import { matcherOf } from '../rules/matching.js';
import type { Family, Owner, Work } from '../work/work.js';
import { loopKey, Memory } from './memory.js';

/** What is known of the moment at which work starts. */
export interface Moment {
  parent: Work | undefined;
  /** Nothing is known of why it starts. */
  isOrphan: boolean;
  /** No other task can have slipped in since `parent` ended. */
  isSure: boolean;
  actedAt: number;
}

/** Applies the rules to each piece of work, and keeps what they need to know of earlier work. */
export class Judge {
  readonly memory = new Memory();
  readonly #isIgnored: (work: Work) => boolean;
  /** Sites that started work for no known reason: when each first did so, and those that never stop. */
  readonly #orphans = new Map<string, number>();
  readonly #endlessOrphans = new Set<string>();
  /** The loops of page loads that are in the memory, while they may yet end. */
  readonly #loops = new Set<Family>();

  constructor(private readonly config: ProbeConfig) {
    this.#isIgnored = matcherOf(config.ignore);
  }

  /** Why new work is not to be waited for, if it is not. */
  atStart(work: Work, moment: Moment): Reason | undefined {
    if (this.#staysInBackground(work, moment)) return 'background';
    if (this.#isIgnored(work)) return 'ignored';
    if (work.spec.skip) return work.spec.skip;
    if (moment.isOrphan && this.#isEndlessOrphan(work, moment.actedAt)) return 'loop';
    if (outlastsLoopLimit(work, this.config)) return 'loop';
    const deadline = deadlineOfTurn(work, this.config);
    if (deadline < work.deadline) Object.assign(work, { deadline, lateReason: 'loop' });
    return undefined;
  }

  /** Why pending work is to be waited for no longer, if it is not. */
  later(work: Work, now: number): Reason | undefined {
    if (now >= work.deadline) return work.lateReason;
    if (!this.memory.has(work)) return undefined;
    return work.loopStart === undefined ? 'long-poll' : 'loop';
  }

  /** Learns from work that is skipped. */
  skipped(work: Work, family: Family): void {
    if (work.skipped !== 'loop' || !work.fromLoad || work.loopStart === undefined) return;
    if (this.#loops.size >= MAX_SITES) return;
    family.loop = loopKey(work);
    this.memory.add(family.loop);
    this.#loops.add(family);
  }

  beginSettle(): void {
    this.#orphans.clear();
    this.#forgetEndedLoops();
  }

  /** The loops of a window that goes away have not ended by themselves. */
  drop(owner: Owner): void {
    this.#forgetEndedLoops();
    for (const family of this.#loops) if (family.origin.owner === owner) this.#loops.delete(family);
  }

  /** A child of background work is background, unless it is new to that work and may have another cause. */
  #staysInBackground(work: Work, { parent, isSure, actedAt }: Moment): boolean {
    if (!parent?.family) return false;
    if (isHabit(work, parent.family)) return true;
    if (mayServeStep(work, parent, actedAt)) return false;
    parent.family.sites.add(work.site.id);
    return isSure;
  }

  #isEndlessOrphan({ site, start }: Work, actedAt: number): boolean {
    if (this.#endlessOrphans.has(site.id)) return true;
    const firstAt = this.#orphans.get(site.id) ?? start;
    if (this.#orphans.size < MAX_SITES) this.#orphans.set(site.id, firstAt);
    if (!isEndlessSource(start, firstAt, actedAt, this.config)) return false;
    if (this.#endlessOrphans.size < MAX_SITES) this.#endlessOrphans.add(site.id);
    return true;
  }

  /** A loop that ended by itself was only slow: the next page load waits for it again. */
  #forgetEndedLoops(): void {
    for (const family of this.#loops) {
      if (family.live > 0 || !family.loop) continue;
      this.memory.known.delete(family.loop);
      this.#loops.delete(family);
    }
  }
}
