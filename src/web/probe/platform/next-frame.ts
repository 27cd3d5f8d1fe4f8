/** How often a wait looks whether its frame can still come. */
const CHECK = 20;
/** The least that a frame is waited for, and all that it gets in a window that has stopped rendering. */
const SHORT_WAIT = 1000;

export interface Timers {
  real(): number;
  setTimeout(callback: () => void, delay: number): number;
  clearTimeout(id: number): void;
}

/** Waits for a window's next frame. A slow one must be waited for, and one that never comes must hang nothing. */
export class NextFrame {
  readonly #watchers = new Set<() => void>();
  #hasStopped = false;

  constructor(
    public view: Window,
    private readonly request: Window['requestAnimationFrame'],
    private readonly timers: Timers,
    private readonly waitLimit: number,
  ) {}

  /** An app in a window of its own renders at its own pace. The page that was watched until now renders no more. */
  watch(view: Window): void {
    this.view = view;
    for (const end of this.#watchers) end();
  }

  /** Calls `callback` in the next frame, or on giving up. */
  wait(callback: () => void): void {
    const { timers, view } = this;
    const { document } = view;
    const deadline = timers.real() + Math.max(this.#hasStopped ? 0 : this.waitLimit, SHORT_WAIT);
    let isLate = false;
    const end = (): void => {
      if (!this.#watchers.delete(end)) return;
      timers.clearTimeout(timer);
      callback();
    };
    const check = (): void => {
      this.#hasStopped ||= isLate;
      // A hidden page renders nothing.
      if (isLate || document.hidden) return end();
      // One more check, since a long task may have held up the frame as it did this timer.
      isLate = timers.real() >= deadline;
      timer = timers.setTimeout(check, CHECK);
    };
    let timer = timers.setTimeout(check, CHECK);
    this.#watchers.add(end);
    this.request.call(view, () => {
      this.#hasStopped = false;
      end();
    });
  }
}
