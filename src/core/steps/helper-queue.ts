import { deepStack } from '../text/errors.js';

/** Helpers run in the order of their calls, so that a step need not await them. A step that fails cancels the rest. */
export class HelperQueue {
  isCancelled = false;
  #last: Promise<void> | undefined;
  #failures = 0;
  readonly #onCancel = new Set<() => void>();
  /** Errors that the spec's own code has thrown inside a helper. */
  readonly #ofSpec = new WeakSet<Error>();

  /** Runs a helper after those that were called before it. Its errors point at its caller. */
  add<T>(work: () => Promise<T>): Promise<T> {
    const stack = deepStack();
    const start = async (): Promise<T> => {
      this.throwIfCancelled();
      return work();
    };
    const result = this.#last ? this.#last.then(start) : start();
    const end = (): void => {
      if (this.#last === mine) this.#last = undefined;
    };
    const mine: Promise<void> = result.then(end, end);
    this.#last = mine;
    return this.unlessCancelled(result).catch((error: unknown) => {
      this.#failures++;
      if (error instanceof Error && !this.#ofSpec.has(error))
        error.stack = [`${error.name}: ${error.message}`, ...callersIn(stack)].join('\n');
      throw error;
    });
  }

  /** For a helper that runs the spec's own code, whose helpers go ahead of those that wait. Tells whether all went well. */
  async within(work: () => unknown): Promise<boolean> {
    const [waiting, failures] = [this.#last, this.#failures];
    this.#last = undefined;
    try {
      await this.interruptible(Promise.resolve(work()));
      while (this.#last) await this.#last;
      return this.#failures === failures;
    } catch (error) {
      if (error instanceof Error) this.#ofSpec.add(error);
      throw error;
    } finally {
      this.#last = waiting;
    }
  }

  /** Drops the helpers that have not begun. Resolves once the one that has sends the page nothing more. */
  async cancel(): Promise<void> {
    this.isCancelled = true;
    for (const stop of this.#onCancel) stop();
    await this.#last;
  }

  throwIfCancelled(): void {
    if (this.isCancelled) throw new Error('Its step has failed.');
  }

  /** For a wait inside a helper, which must not hold up a step that has failed. */
  interruptible<T>(wait: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const stop = (): void => reject(new Error('Its step has failed.'));
      this.#onCancel.add(stop);
      wait.then(resolve, reject).finally(() => this.#onCancel.delete(stop));
    });
  }

  /** After a cancel it never settles: an error, or the code that awaits it, would land in the next step. */
  unlessCancelled<T>(result: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      result.then(
        (value) => this.isCancelled || resolve(value),
        (error: unknown) => this.isCancelled || reject(error),
      );
    });
  }
}

/** The frames of a stack, from the first that is in another file than ours. */
function callersIn(stack: string): string[] {
  const frames = stack.split('\n').filter((line) => /:\d+:\d+/.test(line));
  const ours = /[^\s(@]+(?=:\d+:\d+)/.exec(frames[0] ?? '')?.[0] ?? '';
  return frames.filter((frame) => !frame.includes(ours));
}
