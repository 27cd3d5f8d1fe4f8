import type { Kind, Reason, ResponseFacts } from '../../../core/protocol/index.js';
import type { CallSite } from './call-site.js';
import type { CauseChain } from './cause-chain.js';
import type { Trail } from './trail.js';

/** What a tracker says about the work that it saw start. */
export interface WorkSpec {
  kind: Kind;
  label: string;
  url?: string | undefined;
  element?: Element | undefined;
  /** What it is still waiting for, where its label cannot say. */
  detail?: () => string;
  /** Tells apart work that one call site starts. */
  key?: string;
  /** What a timer calls. */
  callback?: object | undefined;
  /** The browser started it, so the stack says nothing. */
  untraced?: boolean;
  /** How long it is known to take, or an interval's period. */
  delay?: number;
  /** Background from the start. */
  skip?: Reason | undefined;
  /** For work that may never end: how long to wait, and the reason to give after that. */
  waitLimit?: [milliseconds: number, reason: Reason] | undefined;
  /** The cause, where it is not the running task's. `null` is none at all. */
  cause?: Work | null | undefined;
  /** It is waited for although background work may have started it. */
  isDoubtful?: boolean;
  /** For work with no reliable end event: whether it is over. */
  over?: () => boolean;
  /** It goes by the page's clock alone, so time may jump while it is pending. */
  isTimed?: boolean;
  /** For an animation: how long it is until its end, or with `isAny` until any of its events. */
  untilEvent?: (isAny: boolean) => number;
  /** It stands for a socket or an event stream, on which a server may push. */
  isStream?: boolean;
  /** For a source that stands open, such as a socket: when it last gave reason to expect something. */
  lastActiveAt?: () => number;
}

/** The window that work belongs to. */
export interface Owner {
  /** Whether the tests run in it. */
  readonly hasTests: boolean;
  readonly isOpen: boolean;
}

/** Background work and all that descends from it. */
export interface Family {
  /** The skip that began it. */
  origin: Work;
  sites: Set<string>;
  live: number;
  /** How many of its live members are a loop's next turn. */
  rounds: number;
  /** Whether it starts itself again. */
  repeats: boolean;
  /** How often its work has called the app back. */
  turns: number;
  doesIo: boolean;
  /** Its members that would be skipped even if it were not. */
  skips: Work[];
}

/** A run of changes that a ticker makes to one thing. */
export interface Run {
  /** On the page's clock. */
  since: number;
  at: number;
  tick: number;
  /** The ticks between its last two changes. */
  gap: number;
  element: Element | undefined;
}

/** A loop that calls the app back many times a second, on which a library may run all of its animations. */
export interface Ticker {
  ticks: number;
  tickedAt: number;
  /** The ticks since a step, or its work, last ran. */
  sinceAct: number;
  runs: Map<string, Run>;
}

export interface Work {
  readonly id: number;
  readonly spec: WorkSpec;
  readonly site: CallSite;
  readonly owner: Owner | undefined;
  readonly step: number;
  /** On the page's clock. */
  readonly start: number;
  readonly realStart: number;
  /** When the first of its causes began. */
  rootStart: number;
  realEnd?: number;
  causeId?: number;
  chain?: CauseChain | undefined;
  trail: Trail;
  /** Whether it has changed the page, or started other work. */
  hasEffect?: boolean;
  /** A request's answer, kept for the timeline. */
  response?: () => ResponseFacts;
  /** Its call site is already among those of its causes. */
  recurs: boolean;
  /** It is a turn of a loop, as far as can be told before its call site has come round. */
  isRound?: boolean;
  /** When its chain of causes began to repeat itself. */
  loopStart?: number;
  /** For how long the page was held up while it was pending, and how late its loop's turns have been in all. */
  lag: number;
  loopLag: number;
  ticker?: Ticker | undefined;
  /** The delay of the work that caused it. */
  pause: number;
  /** A step set it off, and not a page's load. */
  startedByStep: boolean;
  /** It is input or output, or follows from some at once. */
  afterIo: boolean;
  /** It is waited for whatever the limits say, by the "waitFor" setting. */
  forced?: boolean | undefined;
  /** It is background, but a step waits for its answer. */
  isAwaited?: boolean;
  /** It descends from a page's load, and not from a step. */
  fromLoad: boolean;
  /** It is waited for although its cause may have been background work. */
  adopted: boolean;
  deadline: number;
  lateReason: Reason;
  skipped?: Reason;
  family?: Family;
}
