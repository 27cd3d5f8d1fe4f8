import type { RenderFlush } from './render-flush.js';
import type { SettleContext } from './settle-context.js';
import type { Work } from '../work/work.js';

/** A jump costs more than a wait this short. */
const MIN_JUMP = 5;
/** A script that animates frame by frame does not tell when it will end, so it advances this much a frame. */
const FRAME_JUMP = 200;

/** If only timers and animations are pending, moves the page's time to the next one's end. Tells whether it waited. */
export async function jump(context: SettleContext, flush: RenderFlush): Promise<boolean> {
  const { ledger, clock } = context;
  if (distance(context) < MIN_JUMP) return false;
  // In real time a frame would come before the next timer, and might start a transition or a request.
  if (hasFrames(context) || flush.needsFrame) {
    await flush.render();
    context.sweep();
  }
  const whole = distance(context);
  if (whole < MIN_JUMP) return true;
  const milliseconds = Math.min(whole, untilBackgroundTimer(context));
  clock.offset += milliseconds;
  const timed = [...ledger.pending, ...ledger.background].filter((work) => work.advance);
  // Timers are set again in the order in which they fall due.
  timed.sort((a, b) => (a.due ?? Infinity) - (b.due ?? Infinity) || a.id - b.id);
  for (const work of timed) work.advance?.(milliseconds);
  // From inside a timer's task, the next jump's timers would be nested ones, which take 4 ms at least.
  await new Promise<void>((resolve) => clock.setTimeout(() => clock.task(resolve), 0));
  return true;
}

function hasFrames({ ledger }: SettleContext): boolean {
  return [...ledger.pending].some((work) => work.spec.kind === 'frame');
}

/** How far off the next end of pending work is, if time may jump there. */
function distance({ ledger, clock }: SettleContext): number {
  const now = clock.now();
  let next = Infinity;
  for (const work of ledger.pending) {
    const isFrameLoop = work.spec.kind === 'frame' && work.loopStart !== undefined;
    if (work.due === undefined && !isFrameLoop) return 0;
    next = Math.min(next, work.due ?? now + FRAME_JUMP);
  }
  return next === Infinity || [...ledger.background].some(isInFlight) ? 0 : next - now;
}

/** A jump stops at each background timer on its way, however near, so that all timers keep their order. */
function untilBackgroundTimer({ ledger, clock }: SettleContext): number {
  let next = Infinity;
  for (const work of ledger.background) if (work.spec.kind !== 'animation') next = Math.min(next, work.due ?? Infinity);
  return Math.max(next - clock.now(), 0);
}

/** A request that is held open on purpose would otherwise forbid every jump. */
function isInFlight({ spec, family }: Work): boolean {
  const held = family?.origin.spec.kind === spec.kind && /^(long-poll|ignored)$/.test(family.origin.skipped ?? '');
  return (spec.kind === 'request' || spec.kind === 'body') && !held;
}
