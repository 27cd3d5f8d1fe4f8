import type {
  Expectation,
  LookRequest,
  LookResult,
  AbortedNavigation,
  PageSetup,
  ProbeConfig,
  SettleRequest,
  SettleResult,
  Verdict,
} from '../../../core/protocol/index.js';
import { TAB_OPENING } from '../../../core/protocol/index.js';
import { Clock } from '../platform/clock.js';
import { IS_CHROMIUM } from '../platform/natives.js';
import { Journal } from '../ledger/journal.js';
import { Ledger } from '../ledger/ledger.js';
import { Navigations } from '../ledger/navigations.js';
import type { SettleContext } from './settle-context.js';
import { advance, awaitFollowUps } from './advance.js';
import { Dialogs } from './dialogs.js';
import { Downloads } from './downloads.js';
import { History } from './history.js';
import { LateAnswers } from './late-answers.js';
import { Network } from './network.js';
import { hasRetryableWork, look, verdict } from './second-look.js';
import { Schedule } from './schedule.js';
import { settle } from './settle.js';
import { type Watch, StepObserver } from './step-observer.js';
import { untilWoken } from './wake.js';

/** Where the harness keeps the app: in a frame, or in a window of its own. */
export interface AppLocation {
  window: Window;
  frame?: HTMLIFrameElement;
  /** Has the harness follow the app's base URL and viewport. */
  follow(): void;
}

/** What the engine asks of the probe in each window. */
export interface Watched {
  /** Whether the window has something that a jump would leave behind. */
  readonly keepsRealTime: boolean;
  sweep(): void;
  collectCoverage(): void;
  mayRenderWork(): boolean;
  mayAnimate(): boolean;
  beforeFrame(): void;
  /** Starts to watch the window for a second look. */
  watch: (() => Watch) | undefined;
  /** Sends the other windows a storage event of our own. */
  writeMarker: (() => void) | undefined;
  /** Set where the app listens for changes to cookies. It is called after each. */
  hearsCookies: (() => void) | undefined;
}

/** What the probes of a window and of all its frames share. It lives in the outermost of them. */
export class Engine implements SettleContext {
  readonly clock: Clock;
  readonly ledger: Ledger;
  readonly journal: Journal;
  readonly history: History;
  readonly lateAnswers: LateAnswers | undefined;
  readonly schedule: Schedule;
  readonly navigations: Navigations;
  readonly observer: StepObserver;
  setup: PageSetup = { revision: 0, stubs: [] };
  readonly network = new Network(() => this.setup.stubs);
  readonly dialogs = new Dialogs(() => this.setup);
  readonly downloads: Downloads;
  /** Each gets every new window of the app. */
  readonly beforeLoad: Array<(app: Window) => void> = [];
  readonly scopes = new Set<Watched>();
  /** Whether tests run in the outermost window, with the app in a frame or beside them. */
  hasTests = false;
  app: AppLocation | undefined;
  /** For what we do ourselves, which is not the app's work. */
  readonly untracked = {
    WebSocket,
    fetch: window.fetch.bind(window),
    text: Response.prototype.text,
    arrayBuffer: Response.prototype.arrayBuffer,
    Response,
    attachShadow: Element.prototype.attachShadow,
  };
  /** The latest date that the app may have stored. No later page starts before it. */
  notBefore = 0;
  /** How many settles are under way. */
  settling = 0;
  /** The coverage counters of pages that are gone, as JSON. */
  readonly coverage: string[] = [];
  /** Hears each of the user's events ahead of the app. */
  onInput: ((event: Event) => void) | undefined;
  onNewTab: (() => void) | undefined;
  /** When the page last did what may open a tab. */
  newTabAt: number | undefined;
  /** Whether it has asked for one, and Node has yet to hear of that. */
  expectsTab = false;
  /** Claims an error that surfaced in the app's window but that a test threw. */
  claimError: ((error: unknown) => boolean) | undefined;

  readonly #waiting = new Set<() => void>();
  #waits = 0;

  constructor(readonly config: ProbeConfig) {
    // Half, so that the wait for a frame is never taken for a freeze.
    this.clock = new Clock(config.timeout / 2);
    this.schedule = new Schedule(this.clock);
    this.ledger = new Ledger(config, this.clock);
    this.downloads = new Downloads(this.ledger);
    this.observer = new StepObserver(this.ledger, this.clock);
    this.journal = new Journal(this.ledger, this.clock, config.timeline);
    const view = (): Window => this.app?.window ?? window;
    this.history = new History(this.ledger, this.journal, this.clock, view, config.timeline);
    this.lateAnswers = config.hasLateAnswers ? new LateAnswers(this) : undefined;
    this.navigations = new Navigations(this.ledger, this.clock, (target) => this.isMain(target));
    this.ledger.onRelease = (): void => {
      for (const wake of this.#waiting) wake();
    };
  }

  /** Takes `setup`, unless a later one has come first. */
  configure(setup: PageSetup | undefined): void {
    if (!setup || setup.revision <= this.setup.revision) return;
    this.setup = setup;
    this.network.review();
    if (setup.dateShift !== this.clock.dateShift) Object.assign(this.clock, { dateShift: setup.dateShift, lead: 0 });
  }

  /** Whether a tab may have appeared since this was last asked. */
  takeNewTab(): boolean {
    if (this.newTabAt === undefined) return false;
    if (this.clock.real() - this.newTabAt > TAB_OPENING) this.newTabAt = undefined;
    return true;
  }

  /** The page may look different. */
  pageChanged(): void {
    if (this.history.snapshots) this.history.snapshots.isStale = true;
  }

  isMain(target: Window): boolean {
    return target === window || target === this.app?.window;
  }

  async settle(request: SettleRequest = { timeout: this.config.timeout }): Promise<SettleResult> {
    if (request.beforeTeardown && this.#hasOnlyTests) return { state: 'settled' };
    this.lateAnswers?.beginSettle();
    this.ledger.beginSettle();
    this.settling++;
    try {
      const result = await this.#mayJumpIn(() => settle(this, request));
      if (result.state === 'busy') return result;
      this.ledger.endSettle();
      this.history.isActing = false;
      return result;
    } finally {
      this.settling--;
    }
  }

  /** Gives how much is left to go when `slice` is over, or when a page is leaving. */
  async advanceTo(date: number, slice: number): Promise<number> {
    const { clock } = this;
    const began = clock.now();
    const end = began + date - clock.realDate() - clock.dateOffset;
    await advance(this, () => end - clock.now(), slice);
    if (clock.now() >= end) awaitFollowUps(this, began);
    return end - clock.now();
  }

  /** With two settles under way, one would jump ahead of what the other has just set off. */
  get mayJump(): boolean {
    return this.config.fastForward && this.#waits === 1 && ![...this.scopes].some((scope) => scope.keepsRealTime);
  }

  /** Whether the tests render into their own window, with no app beside it. */
  get #hasOnlyTests(): boolean {
    return !this.app && this.scopes.size === 1 && [...this.ledger.pending].every(({ owner }) => owner?.hasTests);
  }

  /** The host has seen an answer that brings no page. */
  navigationAborted(aborted: AbortedNavigation): void {
    this.downloads.hear(aborted);
    if (!aborted.isLink) this.navigations.aborted(aborted);
  }

  /** Whether only Node can tell what became of a navigation or a download, or what a stub answers. */
  get awaitsHost(): boolean {
    return this.navigations.isLeaving(window) || this.downloads.isExpecting || this.network.awaitsAnswer;
  }

  /** Tells the observer that a step begins. It watches only where a second look could follow. */
  beginStep(): void {
    this.history.beginStep();
    const mayLook = this.config.secondLook && this.config.wait && hasRetryableWork(this);
    this.observer.begin(
      mayLook ? (): Watch[] => [...this.scopes].flatMap((scope) => scope.watch?.() ?? []) : undefined,
    );
  }

  look(request: LookRequest): Promise<LookResult> {
    return this.#mayJumpIn(() => look(this, this.observer, request));
  }

  get mayChange(): boolean {
    return hasRetryableWork(this);
  }

  async #mayJumpIn<T>(wait: () => Promise<T>): Promise<T> {
    this.#waits++;
    try {
      return await wait();
    } finally {
      this.#waits--;
      this.schedule.sync();
    }
  }

  verdict(expectation: Expectation): Verdict {
    return verdict(this, this.observer, expectation);
  }

  /** Whether a settle would find nothing to wait for. */
  get idle(): boolean {
    return this.ledger.pending.size === 0 && !this.ledger.flags.owesFrame && !this.ledger.flags.isDirty;
  }

  mayRenderWork(): boolean {
    return [...this.scopes].some((scope) => scope.mayRenderWork());
  }

  async render(): Promise<void> {
    // Firefox and WebKit begin an animation once a frame has shown it, and tell of that with the next.
    const takesTwo = !IS_CHROMIUM && [...this.scopes].some((scope) => scope.mayAnimate());
    for (const scope of this.scopes) scope.beforeFrame();
    await this.clock.frame();
    if (takesTwo) await this.clock.frame();
  }

  sweep(): void {
    for (const scope of this.scopes) scope.sweep();
    this.ledger.sweep();
  }

  released(milliseconds: number): Promise<void> {
    return untilWoken(this.clock, this.#waiting, milliseconds);
  }

  /** Marks work that no tracker sees. */
  hold(label: string): () => void {
    const work = this.ledger.start({ kind: 'hold', label, key: label, cause: null });
    return () => {
      if (work.realEnd === undefined) this.ledger.finish(work);
    };
  }
}
