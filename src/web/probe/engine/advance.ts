import { isWaitingOutside, isTimed, jump } from './fast-forward.js';
import { RenderFlush } from './render-flush.js';
import type { SettleContext } from './settle-context.js';
import { POLL } from './wake.js';

/**
 * Moves the page's time on until `left` gives no more, for at most `slice` of real time. It fires each timer on the
 * way, and lets the requests that those make come back.
 */
export async function advance(context: SettleContext, left: () => number, slice: number): Promise<void> {
  const { ledger, clock, schedule, config } = context;
  const flush = new RenderFlush(context);
  const end = clock.real() + slice;
  while (left() > 0 && clock.real() < end && !context.awaitsHost) {
    context.sweep();
    const pending = [...ledger.pending];
    if (pending.every(isTimed) && !isWaitingOutside(context, config.replyLimit)) {
      // An endless animation would take a turn for each of an hour's frames.
      const withFrames = left() <= config.animationLimit;
      await jump(context, flush, { pending, limit: left() - (withFrames ? 0 : config.animationLimit), withFrames });
    } else {
      schedule.sync();
      await context.released(POLL);
    }
  }
  schedule.sync();
}

/** Background work that has run since `since` did so at the spec's wish, so what it has started is waited for. */
export function awaitFollowUps({ ledger }: SettleContext, since: number): void {
  for (const work of ledger.background) {
    const { skipped, start, recurs, spec, family } = work;
    const isNew = skipped === 'background' && start >= since && family?.origin.skipped !== 'ignored';
    if (isNew && !spec.skip && (!recurs || !spec.isTimed)) ledger.promote(work);
  }
  ledger.forceFrame();
}
