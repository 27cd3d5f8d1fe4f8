import type { Ledger } from '../ledger/ledger.js';
import { isImmediate } from '../rules/background.js';
import type { Change, Activity } from '../rules/second-look.js';
import type { Work } from '../work/work.js';

/** Between two runs of a step, this many pieces of work, and as many changes, are enough to judge by. */
const MAX_KEPT = 500;
/** These change nothing on the screen by themselves. A frame may draw on a canvas. */
const UNSEEN = /^(timer|interval|task|message|request|body|reply|connection|storage|call)$/;

/** A change whose effect is read only when it is judged, by which time its transitions are over. */
export interface ObservedChange {
  work: Work | undefined;
  node: Node;
  isMove: boolean;
  effect(): Change['effect'];
  /** Read at once, since a later change may take them away. */
  texts: string[];
}

/** Watches one window, from the start of a step. */
export interface Watch {
  /** Hands over the changes that are still queued. */
  flush(): void;
  /** Whether the page's location, storage or fields differ from then. */
  hasChangedState(): boolean;
  /** The texts that the last action took out of the page. */
  replaced(): string[];
  /** Remembers the app's own variables, which a step has got hold of. */
  expose(): void;
  hasChangedVariables(): boolean;
  stop(): void;
}

export class ActivityLog {
  readonly ran = new Set<Work>();
  readonly observed: Array<ObservedChange & { isNew: boolean }> = [];
  /** Whether it holds more than the ticks of fast loops. */
  hasUpdates = false;
  /** When the first of its work ran, on the page's clock. */
  firstAt = Infinity;
  /** The texts that the last action had taken away as the step failed. */
  replaced: string[] | undefined;
}

/** Sees what a step does, and what the app does by itself meanwhile: all that a second look goes by. */
export class StepObserver {
  hasActed = false;
  hasRead = false;
  /** Whether the step has had the app's own objects in its hands. */
  hasExposed = false;
  /** Whether it has read more than the DOM, so that any work may change what it sees. */
  #hasReadState = false;
  /** When the app had last settled ahead of the last action. */
  actedAfter = -Infinity;
  #undecided: ActivityLog[] = [];
  /** What happened during the last run of the step and until this one, and what has happened since this one began. */
  before = new ActivityLog();
  since = new ActivityLog();
  /** Each is woken by the next update. */
  readonly waiting = new Set<() => void>();
  /** Whether what has no known cause is the step's doing. */
  #inStep = false;
  #watches: Watch[] | undefined;
  #seen = new WeakSet<Node>();

  constructor(
    private readonly ledger: Ledger,
    private readonly time: { now(): number },
  ) {
    ledger.observer = this;
  }

  /** Whether a read that comes now could change nothing of what is known. */
  get ignoresReads(): boolean {
    return this.hasRead || !this.#inStep;
  }

  /** False where nothing was going on as the step began, and for a page that has loaded since. */
  get isWatching(): boolean {
    return this.#watches !== undefined;
  }

  /** A step begins, or runs again. `watch` is given where there is work that may change its outcome. */
  begin(watch: (() => Watch[]) | undefined): void {
    for (const old of this.#watches ?? []) old.stop();
    if (this.hasActed) this.#seen = new WeakSet();
    this.before = this.since;
    this.since = new ActivityLog();
    this.hasActed = false;
    this.#inStep = true;
    this.hasExposed = this.#hasReadState = false;
    this.#watches = watch?.();
    // To begin a watch is to read the page.
    this.hasRead = false;
  }

  /** The step's function has ended. */
  end(): void {
    for (const watch of this.#watches ?? []) watch.flush();
    this.#inStep = false;
  }

  /** The step has failed, and waits for another run. With `goesOn`, it has only passed in a way that is undecided. */
  beginLook(goesOn: boolean): void {
    this.end();
    if (goesOn && !this.#undecided.includes(this.before)) this.#undecided.push(this.before);
    if (goesOn) return;
    this.#undecided = [];
    this.since.replaced ??= (this.#watches ?? []).flatMap((watch) => watch.replaced());
  }

  /** What has happened since the step last failed. One that takes its time may also have seen what happened as it ran. */
  get activity(): Activity {
    const logs = [...this.#undecided, this.before, ...(this.hasActed ? [] : [this.since])];
    return {
      ran: logs.flatMap(({ ran }) => [...ran]),
      changes: logs.flatMap(({ observed }) =>
        observed.map(({ work, isNew, texts, effect }) => ({ work, isNew, texts, effect: effect() })),
      ),
      replaced: logs[0]?.replaced ?? [],
      actedAfter: this.actedAfter,
    };
  }

  /** Whether anything has changed that the step could have read. */
  hasNews(): boolean {
    const { observed, ran } = this.since;
    if (observed.length > 0 || (ran.size > 0 && this.#hasReadState)) return true;
    if ([...ran].some(({ spec, owner }) => owner?.hasTests || !UNSEEN.test(spec.kind))) return true;
    return ran.size > 0 && (this.#watches ?? []).some((watch) => watch.hasChangedState());
  }

  /** The step has acted, and so never runs twice. */
  noteAction(): void {
    this.hasActed = true;
    this.actedAfter = this.ledger.flags.settledAt;
  }

  /** `isState` is for what is not in the DOM. */
  noteRead(isState = false): void {
    this.hasRead = true;
    this.#hasReadState ||= isState;
  }

  expose(): void {
    this.noteRead(true);
    this.hasExposed = true;
    for (const watch of this.#watches ?? []) watch.expose();
  }

  /** Looks for what the step has changed with no event. */
  inspect(): void {
    const watches = this.#watches ?? [];
    // Work that has run since may have changed the variables itself.
    const isAlone = this.since.ran.size === 0;
    this.hasActed ||= watches.some((watch) => watch.hasChangedState() || (isAlone && watch.hasChangedVariables()));
  }

  /** Runs code of ours inside a step. */
  unobserved<T>(work: () => T): T {
    const [hasActed, actedAfter] = [this.hasActed, this.actedAfter];
    const result = work();
    this.hasActed = hasActed;
    this.actedAfter = actedAfter;
    return result;
  }

  get isCausedByStep(): boolean {
    const { current, sure } = this.ledger.causes;
    return this.#inStep && (typeof current !== 'object' || (current.skipped !== undefined && !sure));
  }

  started({ spec, site }: Work): void {
    // WebKit's driver times its scripts with the page's own timers, which then have no stack.
    if (!this.hasActed && this.#inStep && !spec.untraced && site.stack) this.noteAction();
  }

  touched(): void {
    if (this.isCausedByStep) this.noteAction();
  }

  ran(work: Work): void {
    if (!this.#watches) return;
    this.since.firstAt = Math.min(this.since.firstAt, this.time.now());
    if (this.since.ran.size < MAX_KEPT) this.since.ran.add(work);
    if (!work.ticker || !isImmediate(work)) this.#tell();
  }

  saw(change: ObservedChange): void {
    const isNew = !this.#seen.has(change.node);
    this.#seen.add(change.node);
    // A spinner turns all the while, and decides nothing.
    if (!isNew && change.isMove && change.work?.ticker) return;
    if (this.since.observed.length < MAX_KEPT) this.since.observed.push({ ...change, isNew });
    this.#tell();
  }

  #tell(): void {
    this.since.hasUpdates = true;
    for (const wake of this.waiting) wake();
  }
}
