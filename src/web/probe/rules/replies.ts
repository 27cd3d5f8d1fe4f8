import type { Limits } from '../../../core/protocol/index.js';
import type { Work } from '../work/work.js';

/** Until when more of the answer to a question may come, once a message has. */
export function endOfReply(askedAt: number, heardAt: number, unaskedAt: number, limits: Limits): number {
  const last = askedAt + limits.replyLimit;
  // Where the peer also talks unasked, any message may be the answer, so the question gets its full time.
  const isChatty = askedAt - unaskedAt < 2 * limits.replyLimit;
  return isChatty ? last : Math.min(heardAt + limits.replyGap, last);
}

/** Whether a step has asked for `work` itself, and not through a push or a poll that only may have been for it. */
export function isOwnRequest({ spec, startedByStep, adopted, recurs }: Work): boolean {
  return spec.kind === 'request' && startedByStep && !adopted && !recurs;
}
