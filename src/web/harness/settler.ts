import { timedOutMessage } from '../../core/explain/pending.js';
import type { SettleRequest } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import { clock, engine, sleep } from './context.js';
import { driver } from './channel.js';
import { container } from './container.js';
import { otherTabs } from './tabs.js';

/** Waits for the app from the tests' own window. */
class Settler {
  #waited = 0;
  /** Only the step in which the app leaves fails for that. */
  #wasUnreachable = false;

  /** Fails if the app does not settle, or has gone to another origin. */
  async settle(options: Pick<SettleRequest, 'owesFrame' | 'beforeTeardown'> = {}): Promise<void> {
    const { timeout } = engine.config;
    const began = clock.real();
    try {
      for (;;) {
        const result = await engine.settle({ timeout: began + timeout - clock.real(), ...options });
        if (result.state !== 'settled') throw new AutowaitError(timedOutMessage(result.pending, timeout));
        if (container.isCrossOrigin) {
          await settleCrossOrigin(began + timeout);
          if (container.isCrossOrigin) break;
        } else if (!container.isUnreachable || this.#wasUnreachable) break;
        await waitForReturn(began + timeout);
      }
      if (driver()) await settleOtherTabs();
    } finally {
      this.#wasUnreachable = container.isUnreachable && !container.isCrossOrigin;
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

function settleOtherTabs(): Promise<void> {
  const { ledger, journal, config } = engine;
  ledger.hasOtherTabs = otherTabs.isUsed;
  return otherTabs.settle({
    hasOpened: engine.takeNewTab(),
    // The host has heard from it by now.
    isExpected: false,
    pause: () => sleep(config.replyGap),
    async settle() {
      const result = await engine.settle();
      if (result.state !== 'settled') throw new AutowaitError(timedOutMessage(result.pending, config.timeout));
      return ledger.activity;
    },
    note: (list, text) => journal.note(list, text),
  });
}

async function settleCrossOrigin(deadline: number): Promise<void> {
  const { notes, url, error } = (await driver()?.call('settleCrossOrigin', { timeout: deadline - clock.real() })) ?? {};
  for (const list of ['errors', 'failedRequests'] as const)
    for (const text of notes?.[list] ?? []) engine.journal.note(list, text);
  if (container.isCrossOrigin) engine.navigations.lastUrl = url;
  if (error) throw new AutowaitError(error);
}

/** The other origin may only be sending the app back. In a frame it has most likely been refused. */
async function waitForReturn(deadline: number): Promise<void> {
  const end = container.unframed && !engine.app?.window.closed ? deadline : clock.real() + engine.config.replyLimit;
  const isLost = (): boolean => container.isUnreachable && !container.isCrossOrigin;
  while (isLost() && clock.real() < end) await sleep(10);
  if (isLost()) throw container.unreachableError();
}

export const settler = new Settler();
