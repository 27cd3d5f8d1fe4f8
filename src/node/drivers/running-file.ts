import { isAroundEach, type Runnable } from '../../core/steps/mocha.js';

/** Tells when a spec file ends, for the files that have no suite of their own: those with a driver that is not ours. */
class RunningFile {
  /** What is being undone for the last file. */
  ending: Promise<unknown> | undefined;
  #path: string | undefined;
  readonly #undos: Array<() => Promise<void>> = [];

  /** False in the root `before` hooks, which belong to no file. */
  get isKnown(): boolean {
    return this.#path !== undefined;
  }

  /** Takes each step, ahead of its start. */
  enter({ file, title, ctx }: Runnable): void {
    const path = file ?? (isAroundEach(title) ? ctx?.currentTest?.file : undefined);
    if (path === this.#path || (!path && title.startsWith('"after'))) return;
    this.#path = path;
    // The page may be closing.
    if (this.#undos.length > 0) this.ending = Promise.allSettled(this.#undos.splice(0).map((undo) => undo()));
  }

  onEnd(undo: () => Promise<void>): void {
    this.#undos.push(undo);
  }
}

export const runningFile = new RunningFile();
