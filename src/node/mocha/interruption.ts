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
        // The files that are cut short are no failures.
        Object.assign(runner, { emit: () => false, uncaught: () => {} });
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
    // From this state alone, a parallel run may not end.
    if (runner._state === 'BAILING') runner._state = 'BAILED';
    // A hunt has a report of its own.
    if (!isHunting()) {
      if (runner.state === 'idle' && !runner.isParallelMode?.()) runner.emit('start');
      if (runner.state !== 'stopped') runner.emit('end');
    }
    const stopped = this.#stopWorkers?.().catch(() => undefined);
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
