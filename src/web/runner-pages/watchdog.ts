import type { Runner } from '../../core/steps/mocha.js';
import { AutowaitError } from '../../core/text/errors.js';
import { clock, engine } from '../harness/context.js';
import { steps } from '../harness/steps.js';

const TICK = 100;

/** Each step has its own deadline. This is the one for the time between them. */
export class Watchdog {
  #idle = 0;
  #pauses = 0;
  #lastError = '';

  /** Starts the run, and fails if it stops short of its end. */
  untilEnd(runner: Runner, start: () => void): Promise<void> {
    const { timeout } = engine.config;
    addEventListener('error', ({ message, filename, lineno }) => {
      if (!steps.current) this.#lastError = `${message} (${filename}:${lineno})`;
    });
    for (const event of ['test', 'hook', 'hook end', 'test end'])
      runner.on(event, () => {
        this.#idle = 0;
      });
    return new Promise((resolve, reject) => {
      let hasEnded = false;
      const tick = (): void => {
        this.#idle = steps.current || this.#pauses > 0 ? 0 : this.#idle + TICK;
        if (this.#idle > timeout) reject(this.#stalled(timeout));
        else if (!hasEnded) clock.setTimeout(tick, TICK);
      };
      runner.on('end', () => {
        hasEnded = true;
        resolve();
      });
      tick();
      start();
    });
  }

  async pausedFor(work: Promise<unknown> | undefined): Promise<void> {
    this.#pauses++;
    await work?.finally(() => this.#pauses--);
  }

  #stalled(timeout: number): Error {
    const cause = this.#lastError
      ? `Look for a listener or a reporter of the page's that throws. The last error was: ${this.#lastError}`
      : 'With "delay", the page must call run(). If it does so very late, raise the "timeout" setting.';
    return new AutowaitError(`The page's Mocha has run no step for ${timeout} ms, and has not ended. ${cause}`);
  }
}
