import { AutowaitError } from '../../core/text/errors.js';
import { engine, ledger } from '../harness/context.js';
import { container } from '../harness/container.js';
import { steps } from '../harness/steps.js';

/** Helpers run in the order of their calls, so that a step need not await them. */
class Queue {
  #last: Promise<void> | undefined;
  #failures = 0;

  /** Runs a helper after those that were called before it. Its errors point at its caller. */
  add<T>(work: () => Promise<T>): Promise<T> {
    const { stack } = new Error();
    const before = this.#last;
    const result = steps.helper(() => asStep(before ? before.then(work) : work()));
    const end = (): void => {
      if (this.#last === mine) this.#last = undefined;
    };
    const mine: Promise<void> = result.then(end, end);
    this.#last = mine;
    return result.catch((error: unknown) => {
      this.#failures++;
      throw error instanceof Error ? Object.assign(error, { stack }) : error;
    });
  }

  /** For a helper that runs the spec's own code, whose helpers go ahead of those that wait. Tells whether all went well. */
  async within(work: () => unknown): Promise<boolean> {
    const [waiting, failures] = [this.#last, this.#failures];
    this.#last = undefined;
    try {
      await work();
      while (this.#last) await this.#last;
      return this.#failures === failures;
    } finally {
      this.#last = waiting;
    }
  }
}

export const queue = new Queue();

/** For a helper that acts: the step that calls it never runs twice. */
export function act<T>(work: () => Promise<T>): Promise<T> {
  engine.observer.noteAction();
  return queue.add(work);
}

/** For a helper whose effect lasts until its file ends. All page specs load ahead of the first file's start. */
export function requireStep(helper: string): void {
  if (container.isClosed && !steps.current)
    throw new AutowaitError(`${helper} was used outside a hook or a test. Move it into a before hook.`);
  engine.observer.noteAction();
}

/** What follows a wait is the step's own doing. */
export async function asStep<T>(wait: Promise<T>): Promise<T> {
  try {
    return await wait;
  } finally {
    ledger.act();
  }
}

/** Whether helpers are to wait for what they set off. */
export function helpersWait(): boolean {
  return steps.current?.waits ?? engine.config.wait;
}
