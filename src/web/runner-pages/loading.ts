import { inspect, isError } from '../../core/text/inspect.js';
import { clock, engine, ledger, sleep } from '../harness/context.js';

/** How long a page that has nothing left to do still gets to start Mocha. */
const GRACE = 500;

/** Notes what goes wrong before a runner page starts Mocha. */
export class Loading {
  readonly problems: string[] = [];
  hasStarted = false;
  readonly #stop = new AbortController();
  #onStart: (() => void) | undefined;

  constructor() {
    const options = { capture: true, signal: this.#stop.signal };
    const describe = (error: unknown): string => (isError(error) ? `${error.name}: ${error.message}` : inspect(error));
    addEventListener(
      'error',
      ({ target, error, message, filename, lineno }) => {
        if (target === window)
          this.#note(
            `${filename || 'A script'}:${lineno} threw as the page loaded: ${error ? describe(error) : message}`,
          );
        if (!(target instanceof HTMLScriptElement)) return;
        const what =
          target.type === 'module'
            ? `The module ${target.src || 'in the page'}, or one that it imports,`
            : `The script ${target.src}`;
        this.#note(`${what} did not load. Correct its path, or remove its tag.`);
      },
      options,
    );
    addEventListener(
      'unhandledrejection',
      ({ reason }) => this.#note(`A promise was rejected as the page loaded: ${describe(reason)}`),
      options,
    );
  }

  /** The page has called `mocha.run()`. */
  started(): void {
    this.#onStart?.();
    this.#onStart = undefined;
    this.hasStarted = true;
  }

  /** From here on, errors are Mocha's to report. */
  stop(): void {
    this.#stop.abort();
  }

  /** Waits until the page starts Mocha, or has nothing left that could. */
  async wait(): Promise<void> {
    const start = new Promise<void>((resolve) => {
      this.#onStart = resolve;
    });
    const deadline = clock.real() + engine.config.timeout;
    for (let busyAt = clock.real(); !this.hasStarted && clock.real() < Math.min(deadline, busyAt + GRACE);) {
      await Promise.race([start, sleep(25)]);
      engine.sweep();
      if (ledger.pending.size > 0 || (ledger.background.size > 0 && this.problems.length === 0)) busyAt = clock.real();
    }
  }

  #note(problem: string): void {
    if (this.problems.length < 10 && !this.problems.includes(problem)) this.problems.push(problem);
  }
}
