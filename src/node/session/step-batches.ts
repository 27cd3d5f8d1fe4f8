import { ROUTINE, type StepRequest, type StepResult, type TreeChange } from '../../core/protocol/index.js';
import { isAroundEach } from '../../core/steps/mocha.js';
import { FatalError, messageOf } from '../../core/text/errors.js';
import { notice } from '../process/notice.js';
import type { Channel } from './channel.js';

/** A batch grows while the page gets through it, and is small again where it does not. */
const BATCH = { least: 4, most: 1500 };

/** Gives up to `count` of the steps that are to follow. */
export type Forecast = (count: number) => StepRequest[];

/**
 * A round trip takes several times as long as a quick step. So the page is told which steps will follow, and goes on
 * with them while they pass. Mocha gets each result, and what the page said on the way, as it asks for that step.
 */
export class StepBatches {
  /** The steps of the batch that Mocha has yet to ask for. */
  #ahead: StepRequest[] = [];
  #last!: Promise<StepResult | null>;
  #take: ((result: StepResult) => void) | undefined;
  #taken = 0;
  #hasMissed = false;

  constructor(private readonly channel: Channel) {
    channel.handlers.stepped = (result): void => {
      channel.pause();
      this.#taken++;
      this.#take?.(result);
    };
  }

  async step(request: StepRequest, forecast: Forecast | undefined): Promise<StepResult> {
    const changes = await this.#passOver(request);
    try {
      const foreseen = this.#ahead.shift() && (await this.#next());
      const result = foreseen ?? (await this.#begin(request, this.#hasMissed ? undefined : forecast));
      result.changes.unshift(...changes);
      return result;
    } catch (error) {
      const next = this.#ahead[0];
      if (!next?.isRoutine) throw error;
      throw new FatalError(`${messageOf(error)} That was in this step, or in a hook between it and the next test.`);
    }
  }

  /** Lets the page finish the step that it is in, and no more. */
  async end(): Promise<void> {
    await this.#passOver(undefined);
  }

  /** Drops the steps that Mocha has left out on its way to `request`. Gives what they did to the tree. */
  async #passOver(request: StepRequest | undefined): Promise<TreeChange[]> {
    const changes: TreeChange[] = [];
    while (this.#ahead[0] && !isSameStep(this.#ahead[0], request)) {
      const { title } = this.#ahead.shift() as StepRequest;
      this.channel.tell('stop', null);
      const result = await this.#next();
      if (!result) break;
      changes.push(...result.changes);
      // Something in Node, such as an uncaught error, has turned Mocha from its way.
      if (!this.#hasMissed) notice(`The page had already run ${title} when Mocha left it out.`);
      this.#hasMissed = true;
    }
    return changes;
  }

  #begin(request: StepRequest, forecast: Forecast | undefined): Promise<StepResult> {
    this.#ahead = forecast?.(Math.min(BATCH.least + 3 * this.#taken, BATCH.most)) ?? [];
    if (this.#taken >= ROUTINE) for (const next of this.#ahead) next.isRoutine = isAroundEach(next.title);
    if (forecast) this.#taken = 0;
    this.#last = this.channel.call('steps', [request, ...this.#ahead]).then((result) => {
      this.#ahead = [];
      return result;
    });
    return this.#next() as Promise<StepResult>;
  }

  /** The next result, unless the page has stopped as it was told. */
  #next(): Promise<StepResult | null> {
    const next = new Promise<StepResult>((resolve) => {
      this.#take = resolve;
    });
    this.channel.resume();
    return Promise.race([next, this.#last]);
  }
}

function isSameStep(one: StepRequest, other: StepRequest | undefined): boolean {
  return one.id === other?.id && one.retry === other.retry && one.currentTest?.id === other.currentTest?.id;
}
