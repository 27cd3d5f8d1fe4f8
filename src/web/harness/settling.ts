import { AutowaitError } from '../../core/text/errors.js';
import { timedOutMessage } from '../../core/explain/pending.js';
import { clock, engine, sleep } from './context.js';
import { stage } from './stage.js';

let waited = 0;
let isAway = false;

/** Waits for the app, and fails if it does not settle or has gone to another origin. */
export async function settle(owesFrame = false): Promise<void> {
  const { timeout, replyLimit } = engine.config;
  const began = clock.real();
  try {
    for (;;) {
      const result = await engine.settle({ timeout: began + timeout - clock.real(), owesFrame });
      if (result.state !== 'settled') throw new AutowaitError(timedOutMessage(result.pending, timeout));
      if (isAway || !stage.isAway) break;
      // The other origin may only be sending the app back. In a frame it has most likely been refused.
      const end = stage.unframed && !engine.app?.window.closed ? began + timeout : clock.real() + replyLimit;
      while (stage.isAway && clock.real() < end) await sleep(10);
      if (stage.isAway) throw stage.departure();
    }
  } finally {
    isAway = stage.isAway;
    waited += clock.real() - began;
  }
}

/** The milliseconds spent settling since this was last asked. */
export function takeWaited(): number {
  const total = waited;
  waited = 0;
  return total;
}
