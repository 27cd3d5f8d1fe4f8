import type { ProbeConfig, Reason } from '../../../core/protocol/index.js';
import { Causes } from './causes.js';
import { ignoreMatcher } from '../rules/matching.js';
import { loopKey, Memory } from './memory.js';
import { CallSite } from '../work/call-site.js';
import type { Family, Owner, Trail, Work, WorkSpec } from '../work/work.js';

export interface Time {
  now(): number;
  real(): number;
  task(callback: () => void): void;
}

const MAX_BACKGROUND = 10_000;
const MAX_TRAIL = 100;
const MAX_SITES = 200;
/** Work this prompt is often a shared queue, such as a scheduler's, which foreground work may have added to. */
const PROMPT = 50;

/** Keeps the work that has started and not ended, and judges which of it is waited for. */
export class Ledger {
  readonly pending = new Set<Work>();
  readonly background = new Set<Work>();
  readonly causes: Causes;
  readonly memory = new Memory();
  /** Something happened that a rendered frame may follow up. */
  owesFrame = false;
  /** When a step, or work that it caused, last ran. */
  actedAt = -Infinity;
  /** How much background work was forgotten for lack of room. */
  forgotten = 0;
  step = 0;
  inStep = false;
  onStart: ((work: Work) => void) | undefined;
  onRelease: (() => void) | undefined;

  #lastId = 0;
  readonly #isIgnored: (work: Work) => boolean;
  /** Sites that started work for no known reason: when each first did so, and those that never stop. */
  readonly #orphans = new Map<string, number>();
  readonly #endlessOrphans = new Set<string>();
  readonly #loops = new Set<Family>();

  constructor(
    private readonly config: ProbeConfig,
    private readonly time: Time,
  ) {
    this.causes = new Causes((callback) => time.task(callback));
    this.#isIgnored = ignoreMatcher(config.ignore);
  }

  start(spec: WorkSpec, owner?: Owner): Work {
    const now = this.time.now();
    const work: Work = {
      id: ++this.#lastId,
      spec,
      site: new CallSite(spec.key ? `${spec.kind} ${spec.key}` : spec.kind, !spec.untraced),
      owner,
      step: this.step,
      start: now,
      realStart: this.time.real(),
      fromLoad: spec.kind === 'load',
      adopted: false,
      deadline: spec.patience ? now + spec.patience[0] : Infinity,
      lateReason: spec.patience?.[1] ?? 'loop',
    };
    const cause = spec.cause === undefined ? this.causes.current : spec.cause;
    const parent = typeof cause === 'object' && cause ? cause : undefined;
    const recurs = this.#descend(work, parent);

    if (parent?.family && this.#staysInBackground(work, parent, parent.family, recurs)) {
      this.#demote(work, 'background', parent.family);
    } else {
      work.adopted = parent ? parent.adopted || parent.family !== undefined : cause === undefined;
      const reason = this.#isIgnored(work) ? 'ignored' : (spec.skip ?? this.#loopVerdict(work, cause === undefined));
      if (reason) this.#demote(work, reason);
      else this.pending.add(work);
    }
    this.onStart?.(work);
    return work;
  }

  /** Makes `work` the cause of what the running task starts. */
  enter(work: Work, event?: Event): void {
    // A step's own waiting, such as a loop of sleeps, is not the app's: what follows it is the step again.
    if (this.inStep && work.owner?.hasTests && work.step === this.step) return this.act();
    this.causes.enter(work, event);
    if (work.skipped) return;
    this.owesFrame = true;
    if (!work.adopted) this.actedAt = this.time.now();
  }

  /** Makes the step the cause of what the running task starts. */
  act(): void {
    this.causes.enter('step');
    this.actedAt = this.time.now();
  }

  /** Ends or cancels `work`. A second call does nothing. */
  end(work: Work): void {
    if (work.realEnd !== undefined) return;
    work.realEnd = this.time.real();
    if (work.family) work.family.live--;
    if (!this.background.delete(work) && this.pending.delete(work)) this.onRelease?.();
  }

  /** Ends `work` as the cause of what follows. */
  finish(work: Work, event?: Event): void {
    this.enter(work, event);
    this.end(work);
  }

  /** Stops waiting for `work`. */
  skip(work: Work, reason: Reason): void {
    if (!this.pending.delete(work)) return;
    this.#demote(work, reason);
    this.onRelease?.();
  }

  /** Asks for a rendered frame before the app counts as settled, unless background work is running. */
  oweFrame(): void {
    const { current, sure } = this.causes;
    if (!(typeof current === 'object' && current.skipped && sure)) this.owesFrame = true;
  }

  /** Ends all work of a window that is going away. */
  drop(owner: Owner): void {
    this.#forgetEndedLoops();
    for (const family of this.#loops) if (family.origin.owner === owner) this.#loops.delete(family);
    for (const work of [...this.pending, ...this.background]) if (work.owner === owner) this.end(work);
  }

  beginSettle(): void {
    this.#orphans.clear();
    this.#forgetEndedLoops();
    for (const work of this.background) if (work.spec.over?.()) this.end(work);
  }

  /** Ends what has ended without an event, and skips what has run out of time. */
  sweep(): void {
    const now = this.time.now();
    for (const work of this.pending) {
      if (work.spec.over?.()) {
        this.owesFrame = true;
        this.end(work);
      } else if (now >= work.deadline) this.skip(work, work.lateReason);
      else if (this.memory.has(work)) this.skip(work, work.loopStart === undefined ? 'long-poll' : 'loop');
    }
  }

  /** Links `work` to its cause, and tells whether its call site is already among its causes. */
  #descend(work: Work, parent: Work | undefined): boolean {
    const rest = parent?.trail;
    const recurs = rest !== undefined && (rest.length >= MAX_TRAIL || includes(rest, work.site));
    work.trail = recurs ? rest : { site: work.site, rest, length: (rest?.length ?? 0) + 1 };
    if (!parent) return false;
    work.causeId = parent.id;
    work.fromLoad ||= parent.fromLoad;
    // A new site is progress, and restarts the loop's time: libraries pass all their work through a few sites.
    if (recurs) work.loopStart = parent.loopStart ?? work.start;
    return recurs;
  }

  /** A child of background work is background, unless it is new to that work and may have another cause. */
  #staysInBackground(work: Work, parent: Work, family: Family, recurs: boolean): boolean {
    if (recurs || family.sites.has(work.site.id) || family.sites.size >= MAX_SITES) return true;
    const { kind, delay = Infinity } = parent.spec;
    const prompt = kind === 'frame' || kind === 'message' || delay <= PROMPT;
    if (prompt && family.origin.skipped !== 'ignored' && work.start - this.actedAt < 2 * PROMPT) return false;
    family.sites.add(work.site.id);
    return work.spec.cause !== undefined || this.causes.sure;
  }

  #loopVerdict(work: Work, orphan: boolean): Reason | undefined {
    const { loopLimit } = this.config;
    if (orphan && this.#isEndlessOrphan(work)) return 'loop';
    if (work.loopStart === undefined) return undefined;
    if (work.start + (work.spec.delay ?? 0) > work.loopStart + loopLimit) return 'loop';
    // A request that repeats and then hangs is a long poll. Work with a known end needs no deadline.
    if (work.spec.delay === undefined && work.start + loopLimit < work.deadline) {
      work.deadline = work.start + loopLimit;
      work.lateReason = 'loop';
    }
    return undefined;
  }

  /** An unseen source, such as a playing video's events, can start work for ever with no chain of causes. */
  #isEndlessOrphan({ site, start }: Work): boolean {
    if (this.#endlessOrphans.has(site.id)) return true;
    const first = this.#orphans.get(site.id);
    if (first === undefined && this.#orphans.size < MAX_SITES) this.#orphans.set(site.id, start);
    if (
      first === undefined ||
      start - first <= this.config.loopLimit ||
      start - this.actedAt <= this.config.loopLimit
    ) {
      return false;
    }
    if (this.#endlessOrphans.size < MAX_SITES) this.#endlessOrphans.add(site.id);
    return true;
  }

  #demote(work: Work, reason: Reason, family: Family = { origin: work, sites: new Set(), live: 0 }): void {
    work.skipped = reason;
    work.family = family;
    family.live++;
    if (reason === 'loop' && work.fromLoad && work.loopStart !== undefined && this.#loops.size < MAX_SITES) {
      family.loop = loopKey(work);
      this.memory.add(family.loop);
      this.#loops.add(family);
    }
    this.background.add(work);
    if (this.background.size > MAX_BACKGROUND) {
      for (const oldest of this.background) {
        this.background.delete(oldest);
        break;
      }
      this.forgotten++;
    }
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

function includes(first: Trail, site: CallSite): boolean {
  for (let trail: Trail | undefined = first; trail; trail = trail.rest) if (trail.site.equals(site)) return true;
  return false;
}
