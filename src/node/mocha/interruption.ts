import type { Runner } from '../../core/steps/mocha.js';

/** Ends a run early on Ctrl-C, with the results so far. */
export class Interruption {
  hasHappened = false;
  #runner: Runner | undefined;
  #end: ((failures: number) => void) | undefined;
  #onReported: (() => void) | undefined;

  /** Gives the run's count of failures, if it is interrupted. */
  watch(runner: Runner): Promise<number> {
    this.#runner = runner;
    return new Promise((resolve) => {
      this.#end = resolve;
    });
  }

  /** Resolves when Mocha has reported. */
  async interrupt(): Promise<void> {
    const runner = this.#runner;
    if (!runner) return;
    this.hasHappened = true;
    runner.abort?.();
    if (runner.state === 'idle' && !runner.isParallelMode?.()) runner.emit('start');
    if (runner.state !== 'stopped') runner.emit('end');
    this.#end?.(runner.failures);
    await new Promise<void>((resolve) => {
      this.#onReported = resolve;
    });
  }

  reported(): void {
    this.#onReported?.();
  }
}
