import type { ProbeConfig, Reason } from '../../../core/protocol/index.js';
import { isUsualFor, MAX_SITES, mayBeForStep, mayCarryStep } from '../rules/background.js';
import { isSetAnew, mayBeTimer } from '../rules/intervals.js';
import { deadlineOfTurn, isEndlessSource, outlastsLoopLimit } from '../rules/loops.js';
import { stretch } from '../rules/lag.js';
import { matcherOf } from '../rules/matching.js';
import type { Work } from '../work/work.js';
import { Pollers } from './pollers.js';

const MAX_LONG_POLLS = 1000;

/** What is known of the moment at which work starts. */
export interface StartContext {
  parent: Work | undefined;
  /** Nothing is known of why it starts. */
  isOrphan: boolean;
  /** No other task can have slipped in since `parent` ended. */
  isSure: boolean;
  actedAt: number;
}

/** Applies the rules to each piece of work, and keeps what they need to know of earlier work. */
export class Judge {
  /** The long polls that the run has met, so that each costs `timeout` only once. */
  longPolls = new Set<string>();
  readonly pollers = new Pollers();
  readonly #isIgnored: (work: Work) => boolean;
  readonly #isNamed: (work: Work) => boolean;
  /** Sites that started work for no known reason: when each first did so, and those that never stop. */
  readonly #orphans = new Map<string, number>();
  readonly #endlessOrphans = new Set<string>();

  constructor(private readonly config: ProbeConfig) {
    this.#isIgnored = matcherOf(config.ignore);
    this.#isNamed = matcherOf(config.waitFor);
  }

  /** Why new work is not to be waited for, if it is not. */
  atStart(work: Work, moment: StartContext): Reason | undefined {
    if (work.spec.lastActiveAt) return this.#isIgnored(work) ? 'ignored' : work.spec.skip;

    // The other turns of a loop that is named have call sites of their own.
    if (work.recurs) work.forced = moment.parent?.forced;
    if (this.#isNamed(work)) work.forced = true;
    if (work.forced) return undefined;
    if (this.#staysInBackground(work, moment)) return 'background';
    if (this.#isIgnored(work)) return 'ignored';
    if (work.spec.skip) return work.spec.skip;
    if (mayBeTimer(work, this.config) && isSetAnew(work)) return 'slow-interval';
    if (moment.isOrphan && this.#isEndlessOrphan(work, moment.actedAt)) return 'loop';
    if (outlastsLoopLimit(work, this.config) || this.pollers.has(work)) return 'loop';
    const deadline = deadlineOfTurn(work, this.config);
    if (deadline < work.deadline) Object.assign(work, { deadline, lateReason: 'loop' });
    return undefined;
  }

  /** Why pending work is to be waited for no longer, if it is not. */
  later(work: Work, now: number): Reason | undefined {
    if (work.forced) return undefined;
    if (now >= this.deadlineOf(work)) return work.lateReason;

    if (!work.fromLoad || !this.longPolls.has(longPollKey(work))) return undefined;
    return work.loopStart === undefined ? 'long-poll' : 'loop';
  }

  deadlineOf({ start, deadline, lag }: Work): number {
    return start + stretch(deadline - start, lag, this.config);
  }

  rememberLongPoll(work: Work): void {
    if (this.longPolls.size < MAX_LONG_POLLS) this.longPolls.add(longPollKey(work));
  }

  beginSettle(): void {
    this.#orphans.clear();
  }

  /** A child of background work is background, unless it is new to that work and may have another cause. */
  #staysInBackground(work: Work, { parent, isSure, actedAt }: StartContext): boolean {
    if (!parent?.family || mayCarryStep(parent, actedAt)) return false;
    if (isUsualFor(work, parent.family)) return true;
    if (mayBeForStep(work, parent, actedAt)) return false;
    // A site that only seemed to be the family's would be taken for its habit the next time.
    if (isSure) parent.family.sites.add(work.site.id);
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
}

function longPollKey({ spec, site }: Work): string {
  return `${spec.kind} ${site.key}`;
}
