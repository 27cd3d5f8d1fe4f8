import type { ProbeConfig, Reason } from '../../../core/protocol/index.js';
import type { Clock } from '../platform/clock.js';
import { Causes } from './causes.js';
import { CallSites } from './call-sites.js';
import { isSoonAfter, mayCarryStep } from '../rules/background.js';
import { stallOf } from '../rules/lag.js';
import { mayYetWorkForStep } from '../rules/tickers.js';
import type { Owner, Work, WorkSpec } from '../work/work.js';
import { extendTrail, type Trail } from '../work/trail.js';
import { countTurn, joinFamily, leaveFamily, linkToCause, newFamily } from './ancestry.js';
import { Flags } from './flags.js';
import { Peers } from './peers.js';
import { Judge } from './judge.js';

/** An app can start background work without end, and must not fill the memory through us. */
const MAX_BACKGROUND = 10_000;

/** The browser has no part in these. Of other work it may have more to say in its next frame. */
const SCRIPTED = new Set(['timer', 'interval', 'frame', 'message', 'task']);

/** The work that has started and not ended, and why each piece exists. The judge sorts it. */
export class Ledger {
  readonly pending = new Set<Work>();
  readonly background = new Set<Work>();
  readonly causes: Causes;
  readonly judge: Judge;
  readonly sites: CallSites;
  readonly peers: Peers;
  readonly #flags = new Flags();
  readonly flags: Readonly<Flags> = this.#flags;
  /** It rises whenever something happens that is waited for. */
  activity = 0;
  /** Whether what a server pushes may be the doing of a step in another tab. */
  hasOtherTabs = false;
  /** The trail of what a step starts now. */
  action: Trail = [];
  onSkip: ((work: Work) => void) | undefined;
  onStart: ((work: Work) => void) | undefined;
  /** Hears of each piece of work that starts or calls the app back, and of what touches the page. */
  observer: { started(work: Work): void; ran(work: Work): void; touched(): void } | undefined;
  onRelease: (() => void) | undefined;
  /** Hears of background work that is forgotten for lack of room. */
  onForget: (() => void) | undefined;

  #lastId = 0;
  #sweptAt = 0;

  constructor(
    config: ProbeConfig,
    private readonly time: Pick<Clock, 'now' | 'real' | 'task' | 'sharedTask'>,
  ) {
    this.causes = new Causes(time);
    this.judge = new Judge(config);
    this.sites = new CallSites(config);
    this.peers = new Peers(config, time, this);
  }

  start(spec: WorkSpec, owner?: Owner): Work {
    const now = this.time.now();
    const work: Work = {
      id: ++this.#lastId,
      spec,
      site: this.sites.of(spec),
      owner,
      step: this.#flags.step,
      start: now,
      rootStart: now,
      realStart: this.time.real(),
      fromLoad: spec.kind === 'load',
      trail: [],
      recurs: false,
      pause: 0,
      lag: 0,
      loopLag: 0,
      startedByStep: false,
      afterIo: false,
      adopted: false,
      deadline: spec.waitLimit ? now + spec.waitLimit[0] : Infinity,
      lateReason: spec.waitLimit?.[1] ?? 'loop',
    };
    const cause = spec.cause === undefined ? this.causes.current : spec.cause;
    const parent = typeof cause === 'object' && cause ? cause : undefined;
    linkToCause(work, parent);
    work.startedByStep = parent
      ? parent.startedByStep
      : spec.kind !== 'load' && (cause === 'step' || !this.#flags.isLoading);
    const trail = parent?.trail ?? (work.startedByStep && cause !== null ? this.action : []);
    work.trail = work.recurs ? trail : extendTrail(trail, spec);
    if (parent) parent.hasEffect = true;
    const isOrphan = cause === undefined;
    const isSure = spec.cause !== undefined || this.causes.sure;
    const reason = this.judge.atStart(work, { parent, isOrphan, isSure, actedAt: this.#flags.actedAt });
    if (reason === 'background') this.#demote(work, reason, parent?.family);
    else {
      work.adopted = parent ? parent.adopted || parent.family !== undefined : isOrphan || spec.isDoubtful === true;
      if (parent?.family && isSoonAfter(work, parent, this.#flags.actedAt))
        work.startedByStep ||= !this.#flags.isLoading;
      // It is taken to be on the step's behalf.
      if (parent?.family && !work.recurs) work.rootStart = now;
      if (reason) this.#demote(work, reason);
      else this.pending.add(work);
    }
    this.peers.started(work, parent);
    if (!parent) this.observer?.started(work);
    if (spec.kind === 'request' && !reason) this.#flags.requestedAt = now;
    this.onStart?.(work);
    return work;
  }

  /** Makes `work` the cause of what the running task starts. */
  enter(work: Work, event?: Event): void {
    // A step's own waiting, such as a loop of sleeps, is not the app's: what follows it is the step again.
    if (this.#flags.inStep && work.owner?.hasTests && work.step === this.#flags.step) return this.act();
    this.causes.enter(work, event);
    countTurn(work, this.#flags.actedAt, this.time.now());
    this.peers.ran(work);
    this.observer?.ran(work);
    if (!work.skipped || work.isAwaited) this.activity++;
    if (work.skipped) return;
    this.#flags.isDirty = true;
    this.#flags.owesFrame ||= !SCRIPTED.has(work.spec.kind);
    if (!work.adopted) this.#flags.actedAt = this.time.now();
  }

  /** Makes the step the cause of what the running task starts. */
  act(): void {
    this.causes.enter('step');
    this.#flags.actedAt = this.time.now();
    this.#flags.touchedAt = this.#flags.actedAt;
  }

  /** A driver's command, or an animation that a step began on a shared loop, has acted at this time. */
  noteAction(at: number, hasTouched: boolean): void {
    this.#flags.actedAt = Math.max(this.#flags.actedAt, at);
    if (hasTouched) this.#flags.touchedAt = this.#flags.actedAt;
  }

  beginStep(): void {
    this.#flags.step++;
    this.#flags.inStep = true;
    this.act();
  }

  endStep(): void {
    this.#flags.inStep = false;
  }

  beginLoad(): void {
    this.#flags.isLoading = true;
  }

  /** Ends `work`. A second call does nothing. */
  end(work: Work): void {
    if (work.realEnd !== undefined) return;
    work.realEnd = this.time.real();
    leaveFamily(work);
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

  /** Waits for background work after all. */
  promote(work: Work): void {
    this.background.delete(work);
    leaveFamily(work);
    delete work.skipped;
    delete work.family;
    this.pending.add(work);
  }

  /** Stops waiting for `work`, and for what it has started so far. */
  skipWithChildren(work: Work, reason: Reason): void {
    this.skip(work, reason);
    for (const child of this.pending)
      if (child.causeId === work.id && !child.forced && this.pending.delete(child))
        this.#demote(child, 'background', work.family);
    this.onRelease?.();
  }

  /** Whether a background ticker or scheduler may yet begin to work for the step. */
  get awaitsTicks(): boolean {
    const { actedAt } = this.#flags;
    for (const work of this.background) {
      if (work.skipped === 'background' && mayCarryStep(work, actedAt)) return true;
      if (work.ticker && work.family?.origin.skipped !== 'ignored' && mayYetWorkForStep(work.ticker, actedAt))
        return true;
    }
    return false;
  }

  /** Asks for a rendered frame before the app counts as settled, unless background work is running. */
  oweFrame(): void {
    this.#flags.owesFrame ||= !this.causes.isBackground;
  }

  /** The same, whatever is running. */
  forceFrame(): void {
    this.#flags.owesFrame = true;
  }

  /** A settle is about to let the page's tasks run, or to have it render too. */
  markClean(rendered: boolean): void {
    this.#flags.isDirty = false;
    if (rendered) this.#flags.owesFrame = false;
  }

  markDirty(): void {
    if (this.causes.isBackground) return;
    this.#flags.isDirty = true;
    this.#flags.touchedAt = Math.max(this.#flags.touchedAt, this.#flags.actedAt);
  }

  /** Something has acted on the page in a way that starts no work, such as by an event or a scroll. */
  touch(): void {
    this.observer?.touched();
    if (!this.causes.isBackground) this.activity++;
    this.markDirty();
  }

  /** Ends all work of a window that is going away. */
  drop(owner: Owner): void {
    for (const work of [...this.pending, ...this.background]) if (work.owner === owner) this.end(work);
  }

  beginSettle(): void {
    this.judge.beginSettle();
    for (const work of this.background) if (work.spec.over?.()) this.end(work);
  }

  endSettle(): void {
    this.#flags.isLoading = false;
    this.#flags.settledAt = this.time.now();
    this.peers.endSettle();
  }

  /** Ends what has ended without an event, and skips what has run out of time. */
  sweep(): void {
    const [now, real, last] = [this.time.now(), this.time.real(), this.#sweptAt];
    this.#sweptAt = real;
    for (const work of this.pending) {
      work.lag += stallOf(real - Math.max(last, work.realStart));
      if (work.spec.over?.()) {
        this.#flags.owesFrame = true;
        this.end(work);
        continue;
      }
      const reason = this.judge.later(work, now);
      if (reason) this.skip(work, reason);
    }
  }

  #demote(work: Work, reason: Reason, family = newFamily(work)): void {
    work.skipped = reason;
    if (family.origin === work) this.onSkip?.(work);
    joinFamily(work, family);
    this.judge.pollers.add(work);
    this.background.add(work);
    if (this.background.size <= MAX_BACKGROUND) return;
    const [oldest] = this.background;
    this.background.delete(oldest as Work);
    this.onForget?.();
  }
}
