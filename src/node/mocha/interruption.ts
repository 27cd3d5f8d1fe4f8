import type { Runner } from '../../core/steps/mocha.js';
import { isHunting } from '../settings/index.js';

/** Ends a run early on Ctrl-C, with the results so far. */
export class Interruption {
  hasHappened = false;
  #runner: Runner | undefined;
  #stopWorkers: (() => Promise<unknown>) | undefined;
  #end: ((failures: number) => void) | undefined;
  #onReported: (() => void) | undefined;

  /** Gives the run's count of failures, if it is interrupted. */
  watch(runner: Runner): Promise<number> {
    this.#runner = runner;
    return new Promise((resolve) => {
      this.#end = resolve;
    });
  }

  /** Mocha's own listener for Ctrl-C would race ours, and end the process with no report. */
  takeOverWorkers(runner: Runner): void {
    runner._bindSigIntListener = (pool) => {
      this.#stopWorkers = (): Promise<unknown> => {
        if (runner._state !== 'COMPLETE') runner._state = 'ABORTING';
        return pool.terminate(true);
      };
      return () => {};
    };
  }

  /** Resolves when Mocha has reported. */
  async interrupt(): Promise<void> {
    const runner = this.#runner;
    if (!runner) return;
    this.hasHappened = true;
    runner.abort?.();
    const stopped = this.#stopWorkers?.().catch(() => undefined);
    // A hunt has a report of its own.
    if (!isHunting()) {
      if (runner.state === 'idle' && !runner.isParallelMode?.()) runner.emit('start');
      if (runner.state !== 'stopped') runner.emit('end');
    }
    this.#end?.(runner.failures);
    await new Promise<void>((resolve) => {
      this.#onReported = resolve;
    });
    await stopped;
  }

  reported(): void {
    this.#onReported?.();
  }
}
