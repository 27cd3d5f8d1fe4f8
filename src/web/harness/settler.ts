import { timedOutMessage } from '../../core/explain/pending.js';
import type { SettleRequest } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import { clock, engine, sleep } from './context.js';
import { driver } from './channel.js';
import { stage } from './container.js';

/** Waits for the app from the tests' own window. */
class Settler {
  #waited = 0;
  /** Only the step in which the app leaves fails for that. */
  #wasAway = false;

  /** Fails if the app does not settle, or has gone to another origin. */
  async settle(options: Pick<SettleRequest, 'owesFrame' | 'followsTest'> = {}): Promise<void> {
    const { timeout } = engine.config;
    const began = clock.real();
    try {
      for (;;) {
        const result = await engine.settle({ timeout: began + timeout - clock.real(), ...options });
        if (result.state !== 'settled') throw new AutowaitError(timedOutMessage(result.pending, timeout));
        if (stage.isElsewhere) {
          await settleElsewhere(began + timeout);
          if (stage.isElsewhere) break;
        } else if (!stage.isAway || this.#wasAway) break;
        await comeBack(began + timeout);
      }
    } finally {
      this.#wasAway = stage.isAway && !stage.isElsewhere;
      this.#waited += clock.real() - began;
    }
  }

  /** Counts another wait as time spent settling. */
  async count<T>(wait: Promise<T>): Promise<T> {
    const began = clock.real();
    const result = await wait;
    this.#waited += clock.real() - began;
    return result;
  }

  /** The milliseconds spent settling since this was last asked. */
  takeWaited(): number {
    const total = this.#waited;
    this.#waited = 0;
    return total;
  }
}

async function settleElsewhere(deadline: number): Promise<void> {
  const { notes, url, error } = (await driver()?.call('settleElsewhere', { timeout: deadline - clock.real() })) ?? {};
  for (const list of ['errors', 'failedRequests'] as const)
    for (const text of notes?.[list] ?? []) engine.journal.note(list, text);
  if (stage.isElsewhere) engine.navigations.lastUrl = url;
  if (error) throw new AutowaitError(error);
}

/** The other origin may only be sending the app back. In a frame it has most likely been refused. */
async function comeBack(deadline: number): Promise<void> {
  const end = stage.unframed && !engine.app?.window.closed ? deadline : clock.real() + engine.config.replyLimit;
  const isLost = (): boolean => stage.isAway && !stage.isElsewhere;
  while (isLost() && clock.real() < end) await sleep(10);
  if (isLost()) throw stage.departure();
}

export const settler = new Settler();
