import type { Clock } from '../platform/clock.js';
import type { Owner } from '../work/work.js';

const LONG_JUMP = 1500;

/** A callback that the browser is to run at a time on the page's clock. */
export interface Timer {
  due: number;
  readonly owner: Owner;
  readonly isFrame?: boolean;
  /** Runs it at once, in place of the browser. */
  run(): void;
  /** Sets the browser's timer anew. */
  arm(milliseconds: number): void;
}

/**
 * The timers of all windows. A jump makes the browser's own timers late, and to set them all anew at each jump is slow.
 * So from a jump until `sync`, it is we who run them, in their order.
 */
export class Schedule {
  readonly timers = new Set<Timer>();
  /** Whether a timer must ignore the browser's call. */
  isStale = false;
  /** Each hears of a move just before it, so that what keeps a time of its own can follow. */
  readonly followers = new Map<(milliseconds: number) => void, Owner>();

  constructor(private readonly clock: Clock) {}

  /** The timer that is due first. Of several, the one that was set first. */
  next(withFrames = true): Timer | undefined {
    let first: Timer | undefined;
    for (const timer of this.timers)
      if ((withFrames || !timer.isFrame) && (!first || timer.due < first.due)) first = timer;
    return first;
  }

  add(timer: Timer): void {
    // The app's own listeners hear after ours that a page is going, and what they set never fires.
    if (timer.owner.isOpen) this.timers.add(timer);
  }

  /** Resolves in the next task. */
  async run(timer: Timer): Promise<void> {
    const { due } = timer;
    timer.run();
    await new Promise<void>((resolve) => this.clock.task(resolve));
    // WebKit tells late of a navigation that it may have begun, and to ask takes too long for each tick of a clock.
    if ((this.next()?.due ?? Infinity) - this.clock.now() > LONG_JUMP) await this.clock.turn();
    // Its window has gone without a word.
    if (timer.due === due) this.timers.delete(timer);
  }

  /** Moves the page's time against real time. */
  move(milliseconds: number): void {
    this.isStale = true;
    if (milliseconds === 0) return;
    for (const follow of this.followers.keys()) follow(milliseconds);
    this.clock.offset += milliseconds;
    this.clock.lead += milliseconds;
  }

  /** Gives the timers back to the browser. */
  sync(): void {
    if (!this.isStale) return;
    this.isStale = false;
    const now = this.clock.now();
    for (const timer of [...this.timers].toSorted((a, b) => a.due - b.due))
      timer.arm(Math.max(Math.ceil(timer.due - now), 0));
  }

  /** Lets real time pass while the page's time stands still. Only a thread that is blocked can hold up a navigation. */
  standStill(milliseconds: number): void {
    const end = this.clock.real() + milliseconds;
    while (this.clock.real() < end);
    this.move(-milliseconds);
    this.sync();
  }

  /** Forgets a window that is going away. */
  drop(owner: Owner): void {
    for (const timer of this.timers) if (timer.owner === owner) this.timers.delete(timer);
    for (const [follow, its] of this.followers) if (its === owner) this.followers.delete(follow);
  }
}
