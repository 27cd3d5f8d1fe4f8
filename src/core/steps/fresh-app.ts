import type { Runnable } from './mocha.js';

/** Tells when a test needs a fresh app, where each is to get one. */
export class TestStarts {
  #isInTest = false;
  #isUsed = false;

  /** The app has just been opened. */
  opened(): void {
    this.#isInTest = this.#isUsed = false;
  }

  /** Takes each step. Tells whether it is the first of a test or a retry, and another step has had the app. */
  needsRestart({ type, title }: Runnable): boolean {
    const isSetUp = type !== 'test' && title.startsWith('"before each"');
    const needs = (isSetUp || type === 'test') && !this.#isInTest && this.#isUsed;
    this.#isInTest = isSetUp;
    this.#isUsed = true;
    return needs;
  }
}
