import { PROBE_KEY, type ProbeConfig } from '../../../core/protocol/index.js';
import type { Engine, Watched } from './engine.js';
import type { Ledger } from '../ledger/ledger.js';
import { addListener, nativeThen } from '../platform/natives.js';
import { documentOf, hasMatch } from '../platform/windows.js';
import type { Owner, Work, WorkSpec } from '../work/work.js';

type Counters = Record<string, { s: Record<string, number>; f: Record<string, number>; b: Record<string, number[]> }>;

// A test may spy on it.
const { getBoundingClientRect: measure } = Element.prototype;

/** The probe in one window: what its trackers work with. */
export class Scope implements Owner, Watched {
  readonly ledger: Ledger;
  readonly config: ProbeConfig;
  hasTests = false;
  keepsRealTime = false;
  hasSetCookie = false;
  /** Whether the document came with a Content Security Policy header. */
  hasPolicyHeader = false;
  /** Whether there has been an animation, waited for or not, since the last frame that was asked for. */
  hasSeenAnimation = false;
  /** The document's load, while it lasts. */
  loading: Work | undefined;
  /** The work that loads each script element, which is the cause of what that script does. */
  readonly scripts = new WeakMap<Element, Work>();
  /** The request that brought each response. */
  readonly requests = new WeakMap<Response, Work | undefined>();

  /** Puts the probe into the next window of a child frame whose page is leaving. */
  chase: ((child: Window) => void) | undefined;

  watch: Watched['watch'];
  writeMarker: Watched['writeMarker'];
  hearsCookies: Watched['hearsCookies'];
  mayRenderWork = (): boolean => true;
  mayAnimate = (): boolean => true;

  #document: Document | undefined;
  readonly #onDocument: Array<() => void> = [];
  readonly #onSweep: Array<() => void> = [];
  readonly #onLeave: Array<() => void> = [];
  readonly #listeners: Array<() => void> = [];

  constructor(
    readonly engine: Engine,
    /** The probe's own source, for frames that the host does not serve. */
    readonly source: () => string,
  ) {
    this.ledger = engine.ledger;
    this.config = engine.config;
    // A test may send these itself, to see what the app does then.
    this.on('window', 'pagehide', ({ isTrusted }) => isTrusted && this.leave());
    this.on('window', 'pageshow', ({ isTrusted }) => isTrusted && engine.scopes.add(this));
  }

  /** Whether a Content Security Policy is in force, of which the app could hear that we broke it. */
  get guarded(): boolean {
    return this.hasPolicyHeader || hasMatch(document, 'meta[http-equiv="content-security-policy" i]');
  }

  get isOpen(): boolean {
    return this.engine.scopes.has(this);
  }

  start(spec: WorkSpec): Work {
    this.adopt();
    if (spec.cause === undefined) spec.cause = this.#hiddenCause();
    const work = this.ledger.start(spec, this);
    // The app's own listeners hear after ours that the page is going, and what they start never ends.
    if (!this.isOpen) this.ledger.end(work);
    return work;
  }

  /** The body of a step's own response is the step's, even where background work gets to read it. */
  causeOfBody(request: Work | undefined): Work | undefined {
    const { current } = this.ledger.causes;
    const isForeground = current === 'step' || (current !== undefined && !current.skipped);
    return request && !request.skipped && !isForeground ? request : undefined;
  }

  /** Tracks `promise`. The app gets a promise that follows it, so a rejection that it ignores stays unhandled. */
  follow<T>(
    promise: Promise<T>,
    work: Work,
    onValue?: (value: T) => void,
    onError?: (error: unknown) => void,
  ): Promise<T> {
    return nativeThen.call(
      promise,
      (value: T) => {
        this.ledger.finish(work);
        onValue?.(value);
        return value;
      },
      (error: unknown) => {
        this.ledger.finish(work);
        onError?.(error);
        throw error;
      },
    ) as Promise<T>;
  }

  /** Notes a request that failed, unless that is only because its page is going away. */
  noteLost(text: string, work?: Work): void {
    const { clock, scopes, navigations, journal } = this.engine;
    if (work && navigations.isLeaving(window)) journal.cutOff(work);
    clock.task(() => scopes.has(this) && !navigations.isLeaving(window) && journal.note('failedRequests', text));
  }

  /** Listens ahead of the app. */
  listen<E extends Event>(target: EventTarget, types: string, listener: (event: E) => void): void {
    for (const type of types.split(' ')) {
      addListener.call(target, type, listener as EventListener, { capture: true, passive: true });
    }
  }

  /** Listens on the window or on its document, whichever document that is. */
  on<E extends Event>(target: 'window' | 'document', types: string, listener: (event: E) => void): void {
    this.#listeners.push(() => this.listen(target === 'window' ? window : document, types, listener));
  }

  /** Adds the listeners of `on`, which `document.open()` erases. */
  relisten(): void {
    for (const add of this.#listeners) add();
  }

  onDocument(callback: () => void): void {
    this.#onDocument.push(callback);
  }

  onSweep(callback: () => void): void {
    this.#onSweep.push(callback);
  }

  onLeave(callback: () => void): void {
    this.#onLeave.push(callback);
  }

  /** Takes on the window's document. A new frame keeps its window when its first real document replaces the blank one. */
  adopt(): void {
    if (this.#document === document) return;
    this.#document = document;
    this.engine.scopes.add(this);
    this.relisten();
    for (const callback of this.#onDocument) callback();
  }

  sweep(): void {
    if (!document.defaultView || window.closed) return this.leave();
    this.adopt();
    for (const callback of this.#onSweep) callback();
  }

  beforeFrame(): void {
    this.hasSeenAnimation = false;
    // A frame lays the page out last, so the "resize" and "scroll" events of its own layout come with the next one.
    if (document.documentElement) measure.call(document.documentElement);
  }

  leave(): void {
    if (!this.engine.scopes.delete(this)) return;
    this.collectCoverage();
    for (const callback of this.#onLeave) callback();
    const { ledger, navigations, journal } = this.engine;
    if (navigations.isLeaving(window))
      for (const work of [...ledger.pending, ...ledger.background]) if (work.owner === this) journal.cutOff(work);
    ledger.drop(this);
    this.engine.schedule.drop(this);
  }

  /** Hands this window's coverage counters to the engine, and zeroes them so that none is counted twice. */
  collectCoverage(): void {
    const files = this.config.coverage && (Reflect.get(window, '__coverage__') as Counters | undefined);
    if (!files) return;
    this.engine.coverage.push(JSON.stringify(files));
    for (const { s, f, b } of Object.values(files)) {
      for (const counts of [s, f]) for (const key of Object.keys(counts)) counts[key] = 0;
      for (const branches of Object.values(b)) branches.fill(0);
    }
  }

  /** Scripts run in tasks that no tracker enters. */
  #hiddenCause(): Work | undefined {
    const { current } = this.ledger.causes;
    if (current === 'step') return undefined;
    const script = document.currentScript;
    if (script) return this.scripts.get(script) ?? this.loading;
    return current ? undefined : this.loading;
  }
}

/** The probe of a window, if it has one and is of our origin. */
export function scopeOf(target: Window): Scope | undefined {
  return documentOf(target) && (Reflect.get(target, Symbol.for(PROBE_KEY)) as Scope | undefined);
}
