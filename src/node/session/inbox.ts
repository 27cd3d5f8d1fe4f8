/** The page's messages, each once and in order, though its lookout may have sent a copy of some. */
export class Inbox {
  readonly #unread: string[] = [];
  /** How many have come from the page itself, and how many in either way. */
  #direct = 0;
  #known = 0;
  #copy: { first: number; lines: string[] } | undefined;

  add(text: string): void {
    const lines = text.split('\n');
    this.#merge(this.#direct, lines);
    this.#direct += lines.length;
    this.#mergeCopy();
  }

  /** `text` is the `unsent` of the page's end of the channel. */
  addCopy(text: string): void {
    const [first, ...lines] = text.trimEnd().split('\n');
    this.#copy = { first: Number(first), lines };
    this.#mergeCopy();
  }

  take(): string | undefined {
    return this.#unread.shift();
  }

  /** A copy can overtake what the page sent before it. */
  #mergeCopy(): void {
    if (!this.#copy || this.#copy.first > this.#known) return;
    this.#merge(this.#copy.first, this.#copy.lines);
    this.#copy = undefined;
  }

  #merge(first: number, lines: string[]): void {
    const news = lines.slice(this.#known - first);
    this.#unread.push(...news);
    this.#known += news.length;
  }
}
