import type { Work } from '../work/work.js';
import type { RenderFlush } from './render-flush.js';
import type { SettleContext } from './settle-context.js';

/** How far the page's date may be ahead of a server's, which may check its time stamps. */
const MAX_LEAD = 20_000;
/** Beyond this, to look for the next timer costs more than a jump saves. */
const MAX_TIMERS = 2000;
/** A loop's first frames are real ones, since it may be waiting for what a frame does. */
const REAL_FRAMES = 2;

/** If it makes no difference but for speed, moves the page's time to the next thing that it brings. Tells whether it did. */
export async function fastForward(
  context: SettleContext,
  flush: RenderFlush,
  pending: Work[],
  limit: number,
): Promise<boolean> {
  const { ledger, clock, schedule } = context;
  if (!context.mayJump || schedule.timers.size > MAX_TIMERS || !pending.every(isTimed)) return false;
  if (!ledger.peers.allowJump || isWaitingOutside(context)) return false;
  const isBounded = ledger.peers.exist && clock.dateShift === undefined;
  const room = isBounded ? MAX_LEAD - clock.lead : Infinity;
  if (room < 1) return false;
  const { offset } = clock;
  await jump(context, flush, { pending, limit: Math.min(limit, room), withFrames: true });
  context.journal.jumped(clock.offset - offset);
  return true;
}

export interface Jump {
  pending: Work[];
  /** The farthest that it may go. */
  limit: number;
  /** Whether to stop for each animation frame. */
  withFrames: boolean;
}

/** Does the one thing that would come next in real time: a turn of the tasks, a frame, a timer, or an animation's end. */
export async function jump(
  context: SettleContext,
  flush: RenderFlush,
  { pending, limit, withFrames }: Jump,
): Promise<void> {
  const { ledger, clock, schedule } = context;
  if (ledger.flags.isDirty) return flush.turn();
  const timer = schedule.next(withFrames);
  const now = clock.now();
  let other = limit;
  for (const work of pending) if (!work.forced) other = Math.min(other, ledger.judge.deadlineOf(work) - now + 1);
  let animation = Infinity;
  for (const works of [ledger.pending, ledger.background])
    for (const { spec } of works) animation = Math.min(animation, spec.untilEvent?.(withFrames) ?? Infinity);
  const untilTimer = timer ? timer.due - now : Infinity;
  const distance = Math.max(Math.min(untilTimer, other, animation), 0);
  // A frame may start a transition or a request. Between the turns of a fast loop, it comes in its own time.
  if (distance > 0 && flush.needsFrame && !pending.some(isFastLoop)) {
    schedule.sync();
    return flush.render();
  }
  schedule.move(distance);
  if (timer && untilTimer <= distance) return schedule.run(timer);
  if (animation <= distance) {
    // It tells of its end with the next frame.
    schedule.sync();
    return flush.render();
  }
  return new Promise((resolve) => clock.task(resolve));
}

export function isTimed(work: Work): boolean {
  return work.spec.isTimed === true && (work.spec.kind !== 'frame' || isFastLoop(work));
}

function isFastLoop({ ticker }: Work): boolean {
  return ticker !== undefined && ticker.ticks >= REAL_FRAMES;
}

/** Whether background work is under way that keeps real time, such as a poller's request or a video. */
export function isWaitingOutside({ ledger, clock, config }: SettleContext, limit?: number): boolean {
  for (const { spec, skipped, family, realStart } of ledger.background) {
    if (spec.isTimed || spec.kind === 'animation' || spec.kind === 'reply') continue;
    if (/^(held|ignored|long-poll|timed-out)$/.test(family?.origin.skipped ?? '')) continue;
    // What takes longer is held open on purpose.
    const isEndless = skipped === 'other-origin' || spec.kind === 'media';
    const isYoung = isEndless ? limit === undefined : clock.real() - realStart < (limit ?? config.timeout);
    if (isYoung && !spec.over?.()) return true;
  }
  return false;
}
