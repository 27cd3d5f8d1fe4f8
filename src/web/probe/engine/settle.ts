import { GRACE, type SettleRequest, type SettleResult } from '../../../core/protocol/index.js';
import { isLongPoll } from '../rules/long-polls.js';
import { endsByLimit } from '../rules/loops.js';
import type { Work } from '../work/work.js';
import { fastForward } from './fast-forward.js';
import { RenderFlush } from './render-flush.js';
import type { SettleContext } from './settle-context.js';
import { POLL } from './wake.js';

/** Frames in a row that change the page and start no work: beyond this, the change is taken to be endless. */
const MAX_BUSY_FRAMES = 10;

/** Waits until nothing is pending and, if anything happened, the browser has followed it up with nothing new. */
export async function settle(context: SettleContext, request: SettleRequest): Promise<SettleResult> {
  const { ledger, clock, journal, schedule, config } = context;
  const began = clock.real();
  const flush = new RenderFlush(context);
  const awaited = (): Work[] => [...ledger.pending].filter(({ owner }) => !request.beforeTeardown || !owner?.hasTests);
  // On the page's clock, so that a jump changes no verdict.
  let deadline = clock.now() + request.timeout;
  let busyFrames = 0;
  if (request.owesFrame) ledger.forceFrame();
  await flush.turn();

  for (;;) {
    context.sweep();
    const now = clock.real();
    const pending = awaited();
    const hasGrace = pending.every((work) => endsByLimit(work, clock.now(), config));
    const left = deadline - clock.now() + (hasGrace ? GRACE * config.loopLimit : 0);
    if (pending.length === 0) {
      schedule.sync();
      if (busyFrames++ === MAX_BUSY_FRAMES || !(await flush.pass())) return { state: 'settled' };
    } else if (left <= 0) {
      const loops = pending.filter((work) => work.loopStart !== undefined && !work.forced);
      for (const loop of loops) ledger.skip(loop, 'loop');
      if (loops.length > 0) continue;
      // What else is pending may only have been queued behind the long polls.
      if (releaseLongPolls(context, request.timeout)) deadline = clock.now() + config.loopLimit;
      else return giveUp(context);
    } else if (request.slice !== undefined && now - began >= sliceOf(context, request.slice)) {
      return { state: 'busy', pending: journal.pending() };
    } else {
      busyFrames = 0;
      if (!(await fastForward(context, flush, pending, left))) {
        schedule.sync();
        await context.released(POLL);
      }
      journal.costs.charge(pending, clock.real() - now);
    }
  }
}

/** WebDriver would lose its script with a page that is leaving, and brings Node's news only with the next. */
function sliceOf({ awaitsHost }: SettleContext, slice: number): number {
  return awaitsHost ? POLL : slice;
}

/** The step fails for this work once; later steps do not. */
function giveUp({ ledger, journal }: SettleContext): SettleResult {
  const pending = journal.pending();
  for (const work of ledger.pending) ledger.skip(work, 'timed-out');
  return { state: 'timed-out', pending };
}

function releaseLongPolls({ ledger, journal, clock, config }: SettleContext, timeout: number): boolean {
  const limit = Math.min(config.timeout, timeout);
  const polls = [...ledger.pending].filter((work) => isLongPoll(work, clock.real() - work.realStart, limit));
  for (const work of polls) {
    ledger.skip(work, 'long-poll');
    ledger.judge.rememberLongPoll(work);
    journal.longPoll(work);
  }
  return polls.length > 0;
}
