import type { Clock } from '../platform/clock.js';
import { nativeThen } from '../platform/natives.js';
import type { Work } from '../work/work.js';

/** How many microtasks after a background callback still count as its own for certain. */
const SURE_MICROTASKS = 50;
const resolved = Promise.resolve();

/**
 * Knows why the running code runs: because of a step, because some work ended, or for no known reason.
 *
 * No API tells where a task ends. A cause therefore lasts until a task of ours clears it, and another task can
 * slip in before that. A cause is `sure` only while that cannot have happened.
 */
export class Causes {
  #current: Work | 'step' | undefined;
  /** The foreground cause that a background event interrupted, as when a step removes a frame with a poll in flight. */
  #interrupted: Work | 'step' | undefined;
  #event: Event | undefined;
  #microtasks = 0;
  #clearing = false;

  constructor(private readonly tasks: Pick<Clock, 'task' | 'sharedTask'>) {}

  get current(): Work | 'step' | undefined {
    return this.#interrupted && this.#event?.eventPhase === 0 ? this.#interrupted : this.#current;
  }

  get sure(): boolean {
    return this.#event ? this.#event.eventPhase !== 0 : this.#microtasks > 0;
  }

  /** Whether background work is running for certain. */
  get isBackground(): boolean {
    return isSkipped(this.current) && this.sure;
  }

  /** Makes `cause` current for the rest of this task. With `event`, it is sure while that event is dispatched. */
  enter(cause: Work | 'step', event?: Event): void {
    const { current } = this;
    this.#interrupted = event && isSkipped(cause) && !isSkipped(current) ? current : undefined;
    this.#current = cause;
    this.#event = event;
    // Only background work needs the count: to mistake a task for a child of foreground work does no harm.
    if (!event && isSkipped(cause)) {
      if (this.#microtasks === 0) nativeThen.call(resolved, this.#countDown);
      this.#microtasks = SURE_MICROTASKS;
    }
    if (this.#clearing) return;
    this.#clearing = true;
    if (cause === 'step') this.tasks.sharedTask(this.#clear);
    else this.tasks.task(this.#clear);
  }

  readonly #countDown = (): void => {
    if (--this.#microtasks > 0) nativeThen.call(resolved, this.#countDown);
  };

  readonly #clear = (): void => {
    this.#clearing = false;
    this.#current = this.#interrupted = this.#event = undefined;
  };
}

function isSkipped(cause: Work | 'step' | undefined): boolean {
  return typeof cause === 'object' && cause.skipped !== undefined;
}
