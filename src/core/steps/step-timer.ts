import type { Runnable } from './mocha.js';

export interface Timers {
  real(): number;
  setTimeout(callback: () => void, delay: number): unknown;
}

/** Stands in for Mocha's time-out during one run of a step, with a clock that stops while we wait. */
export class StepTimer {
  /** Milliseconds for which the clock has stood still. */
  paused = 0;
  #pauses = 0;
  #pausedAt = 0;
  #duration: number | undefined;
  #stopped = false;
  readonly #mochasReset: Runnable['resetTimeout'];

  constructor(
    private readonly runnable: Runnable,
    private readonly timers: Timers,
    private readonly start = timers.real(),
  ) {
    this.#mochasReset = runnable.resetTimeout;
    runnable.resetTimeout = (): void => this.#arm();
    this.#correctDuration();
  }

  async pauseFor<T>(work: () => Promise<T>): Promise<T> {
    if (this.#stopped) return work();
    if (this.#pauses++ === 0) this.#pausedAt = this.timers.real();
    this.runnable.clearTimeout();
    try {
      return await work();
    } finally {
      if (--this.#pauses === 0 && !this.#stopped) {
        this.paused += this.timers.real() - this.#pausedAt;
        this.#arm();
      }
    }
  }

  stop(): void {
    if (this.#stopped) return;
    this.paused = this.#pausedSoFar();
    this.#stopped = true;
    this.runnable.clearTimeout();
    // Quicker than to delete it.
    this.runnable.resetTimeout = this.#mochasReset;
    this.runnable.timer = undefined;
    Object.defineProperty(this.runnable, 'duration', { value: this.#duration, writable: true });
  }

  /** How long the step may still run. */
  get left(): number {
    return this.start + this.#pausedSoFar() + this.runnable.timeout() - this.timers.real();
  }

  /** Mocha also fails a step whose duration is over the limit. It measures that with the page's date, which jumps. */
  #correctDuration(): void {
    Object.defineProperty(this.runnable, 'duration', {
      configurable: true,
      enumerable: true,
      get: () => this.#duration,
      set: () => {
        this.#duration = Math.max(Math.round(this.timers.real() - this.start - this.#pausedSoFar()), 0);
      },
    });
  }

  #pausedSoFar(): number {
    return this.paused + (this.#pauses > 0 ? this.timers.real() - this.#pausedAt : 0);
  }

  #arm(): void {
    const { runnable, timers } = this;
    runnable.clearTimeout();
    // Mocha calls `resetTimeout` on a change of the time-out only while this is set.
    runnable.timer ||= -1;
    const limit = runnable.timeout();
    if (this.#pauses > 0 || !limit || runnable._enableTimeouts === false) return;
    const expire = (): void => {
      if (runnable._enableTimeouts === false) return;
      runnable.callback(runnable._timeoutError?.(limit) ?? new Error(`timeout of ${limit}ms exceeded`));
      runnable.timedOut = true;
    };
    runnable.timer = timers.setTimeout(expire, Math.min(this.left, 2 ** 31 - 1));
  }
}
