import { AutowaitError } from '../shared/errors.js';
import { timedOutMessage } from '../shared/pending.js';
import { clock, engine, sleep } from './context.js';
import { departure, hasLeft } from './frame.js';

let waited = 0;
let isAway = false;

/** Waits for the app, and fails if it does not settle or has gone to another origin. */
export async function settle(stirred = false): Promise<void> {
  const { timeout, replyLimit } = engine.config;
  const began = clock.real();
  try {
    for (;;) {
      const result = await engine.settle({ timeout: began + timeout - clock.real(), stirred });
      if (result.state !== 'settled') throw new AutowaitError(timedOutMessage(result.pending, timeout));
      if (isAway || !hasLeft()) break;
      // The other origin may only be sending the app straight back.
      for (const end = clock.real() + replyLimit; hasLeft() && clock.real() < end;) await sleep(10);
      if (hasLeft()) throw departure();
    }
  } finally {
    isAway = hasLeft();
    waited += clock.real() - began;
  }
}

/** The milliseconds spent settling since this was last asked. */
export function takeWaited(): number {
  const total = waited;
  waited = 0;
  return total;
}
