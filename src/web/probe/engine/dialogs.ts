import { type Dialog, MAX_DIALOGS, type PageSetup } from '../../../core/protocol/index.js';

/** Stands in for the person who would answer the app's dialogs. */
export class Dialogs {
  readonly seen: Dialog[] = [];
  /** The id of the last answer that was used. */
  answered = 0;

  constructor(private readonly setup: () => PageSetup) {}

  get areNative(): boolean {
    return this.setup().answers === undefined;
  }

  get refusesNext(): boolean {
    return this.#next?.answer === false || this.#next?.answer === null;
  }

  /** Gives what the app's call returns. */
  answer(type: Dialog['type'], message: string, suggestion: string): unknown {
    if (this.seen.push({ type, message }) > MAX_DIALOGS) this.seen.shift();
    if (type === 'alert') return undefined;
    const { id, answer } = this.#next ?? { id: this.answered, answer: true };
    this.answered = id;
    if (type !== 'prompt') return answer !== false && answer !== null;
    if (answer === true) return suggestion;
    return answer === false ? null : answer;
  }

  get #next(): NonNullable<PageSetup['answers']>[number] | undefined {
    return this.setup().answers?.find(({ id }) => id > this.answered);
  }
}
