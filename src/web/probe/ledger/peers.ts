import type { Limits } from '../../../core/protocol/index.js';
import { isHeld } from '../rules/held-requests.js';
import type { Work } from '../work/work.js';

/** For how long a server or a worker is taken to be at work on what it was told. */
const BUSY = 3000;
const MAX_URLS = 200;

interface Moment {
  real: number;
  now: number;
}

/** What the page talks to, and which keeps real time: servers, sockets, workers. Tells when its time must not jump. */
export class Peers {
  /** Whether this file has had to do with any. They may then check the page's date. */
  exist = false;
  /** Until when, in real time, the server may be at work on what a step told it from an earlier page. */
  busyForEarlier = -Infinity;
  /** The same for a step in this page, and for anything in this page. */
  #busyForStep = -Infinity;
  #busy = -Infinity;
  #settled: Moment = { real: 0, now: 0 };
  /** When the server last answered in this settle, and when it last answered each URL in this page. */
  #answered: Moment | undefined;
  readonly #urls = new Map<string, Moment>();
  /** The timers that may be time-outs for an answer, or pauses for a peer's sake. */
  readonly #timeouts = new WeakSet<Work>();
  /** Those that a message has set. They may watch for a heartbeat. */
  readonly #watchdogs = new WeakSet<Work>();

  constructor(
    private readonly config: Limits,
    private readonly time: { now(): number; real(): number },
    private readonly live: { pending: Set<Work>; background: Set<Work> },
  ) {}

  /** Whether no peer could tell a jump from real time. */
  get allowJump(): boolean {
    const real = this.time.real();
    if (real < this.#busyForStep) return false;
    if (!this.exist) return true;
    return !this.#some((work) => this.#watchdogs.has(work) || (real < this.#busy && this.#timeouts.has(work)));
  }

  started(work: Work, parent: Work | undefined): void {
    if (isMessage(work) && !work.spec.lastActiveAt) this.told(work);
    if (!isTimer(work)) return;
    if (parent && isMessage(parent) && work.spec.skip && !isIgnored(parent)) this.#watchdogs.add(work);
    // A clock that ticked before the page spoke to anyone goes on as a clock.
    if (parent && isTimer(parent) ? this.#timeouts.has(parent) : this.time.real() < this.#busy)
      this.#timeouts.add(work);
  }

  /** Work calls the app back. After one message of a peer, more may come. */
  ran(work: Work): void {
    if (!(isMessage(work) || isFeed(work)) || isIgnored(work)) return;
    this.exist = true;
    this.#busy = Math.max(this.#busy, this.time.real() + BUSY);
  }

  /** The page has told a peer something: by `work`, or in a way that is no work. */
  told(work?: Work): void {
    if (work && isIgnored(work)) return;
    this.exist = true;
    const mayPush = work !== undefined && (isMessage(work) || this.#hasOpenStream);
    this.#busy = Math.max(this.#busy, this.time.real() + BUSY);
    if (!work?.fromLoad) {
      this.#busyForStep = Math.max(
        this.#busyForStep,
        this.time.real() + (mayPush ? Math.max(this.config.timeout, BUSY) : BUSY),
      );
      return;
    }
    for (const other of [...this.live.pending, ...this.live.background])
      if (isTimer(other) && (other.causeId === work.causeId || other.id === work.causeId)) this.#timeouts.add(other);
  }

  /** A request is on its way to a real server. A read starts nothing there, unless the server could push the result. */
  requested(work: Work, method: string): void {
    this.exist ||= !isIgnored(work);
    if (!/^(GET|HEAD)$/.test(method) || this.#hasOpenStream) this.told(work);
  }

  /** With no `work`, it is the page itself that has come. */
  answered(work?: Work): void {
    if (work && isIgnored(work)) return;
    const url = work?.spec.url;
    this.exist = true;
    this.#answered = { real: this.time.real(), now: this.time.now() };
    if (url !== undefined && this.#urls.size < MAX_URLS) this.#urls.set(withoutCacheBuster(url), this.#answered);
  }

  /**
   * How much later a request would come in real time, after an answer in this settle or an earlier one to the same URL.
   * The jumps between were over a pause that may be for the server's sake.
   */
  debt(url?: string): number {
    const since = ({ real, now }: Moment): number => Math.min(this.time.now() - now, BUSY) - (this.time.real() - real);
    const earlier = url === undefined ? undefined : this.#urls.get(withoutCacheBuster(url));
    return Math.max(this.#answered ? since(this.#answered) : 0, earlier ? since(earlier) : 0);
  }

  /** The same after a write of an earlier page, for the jumps of this settle. */
  get earlierDebt(): number {
    const real = this.time.real();
    return Math.min(this.time.now() - real - (this.#settled.now - this.#settled.real), this.busyForEarlier - real);
  }

  /** Until when a server may be at work for a step, if its page ends now. Its sockets and workers go with it. */
  get busyAfterPage(): number {
    return Math.max(this.busyForEarlier, Math.min(this.#busyForStep, this.time.real() + BUSY));
  }

  endSettle(): void {
    this.#settled = { real: this.time.real(), now: this.time.now() };
    this.#answered = undefined;
  }

  beginPage(): void {
    this.busyForEarlier = this.busyAfterPage;
    this.#busy = this.#busyForStep = -Infinity;
    this.#urls.clear();
  }

  get #hasOpenStream(): boolean {
    return this.#some((work) => !isIgnored(work) && (work.spec.isStream === true || isFeed(work)));
  }

  #some(test: (work: Work) => boolean): boolean {
    for (const works of [this.live.pending, this.live.background])
      for (const work of works) if (test(work)) return true;
    return false;
  }
}

function isTimer({ spec: { kind } }: Work): boolean {
  return kind === 'timer' || kind === 'interval';
}

/** Whether it is a socket's, a worker's or a port's. */
function isMessage({ spec: { kind } }: Work): boolean {
  return kind === 'reply' || kind === 'connection';
}

/** A request or a body that the server holds open, to send news on. */
function isFeed(work: Work): boolean {
  return work.skipped !== undefined && (isHeld(work) || work.spec.key?.startsWith('stream') === true);
}

function isIgnored({ family }: Work): boolean {
  return family?.origin.skipped === 'ignored';
}

function withoutCacheBuster(url: string): string {
  return url.replace(/\d{10,}/g, '');
}
