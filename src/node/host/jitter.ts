import { hash } from '../../core/text/hash.js';

const MAX_URLS = 10_000;

/** A delay for each response that depends only on the seed, the request, and how often its file has made it. */
export class Jitter {
  readonly #counts = new Map<string, number>();

  constructor(
    private readonly seed: number,
    private readonly max: number,
  ) {}

  delay(method: string, url: URL): number {
    // A long number is a time stamp that defeats caches, and differs in each run.
    const key = `${method} ${url.pathname}${url.search}`.replace(/\d{9,}/g, '');
    if (this.#counts.size === MAX_URLS) this.restart();
    const count = this.#counts.get(key) ?? 0;
    this.#counts.set(key, count + 1);
    return Math.round(hash(`${this.seed} ${count} ${key}`) * this.max);
  }

  /** So that one file, run alone, meets the delays that it met among the others. */
  restart(): void {
    this.#counts.clear();
  }
}
