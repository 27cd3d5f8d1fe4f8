import type { Books } from './books.js';
import type { Work } from '../work/work.js';

/** A jump costs more than a wait this short. */
const MIN_JUMP = 5;
/** A script that animates frame by frame does not tell when it will end, so it advances this much a frame. */
const FRAME_JUMP = 200;

/** If only timers and animations are pending, moves the page's time to the next one's end. Tells whether it waited. */
export async function jump(books: Books): Promise<boolean> {
  const { ledger, clock } = books;
  if (distance(books) < MIN_JUMP) return false;
  // In real time a frame would come before the next timer, and might start a transition or a request.
  if (ledger.owesFrame || hasFrames(books) || (ledger.isStirred && books.mayRenderWork())) {
    ledger.owesFrame = false;
    ledger.isStirred = false;
    await books.render();
    books.sweep();
  }
  const milliseconds = distance(books);
  if (milliseconds >= MIN_JUMP) {
    clock.offset += milliseconds;
    const timed = [...ledger.pending, ...ledger.background].filter((work) => work.advance);
    // Timers are set again in the order in which they fall due.
    timed.sort((a, b) => (a.due ?? Infinity) - (b.due ?? Infinity) || a.id - b.id);
    for (const work of timed) work.advance?.(milliseconds);
    await new Promise<void>((resolve) => clock.setTimeout(resolve, 0));
  }
  return true;
}

function hasFrames({ ledger }: Books): boolean {
  return [...ledger.pending].some((work) => work.spec.kind === 'frame');
}

/** How far time may jump. Background timers bound it too, so that all timers keep their order. */
function distance({ ledger, clock }: Books): number {
  const now = clock.now();
  let next = Infinity;
  for (const work of ledger.pending) {
    const isFrameLoop = work.spec.kind === 'frame' && work.loopStart !== undefined;
    if (work.due === undefined && !isFrameLoop) return 0;
    next = Math.min(next, work.due ?? now + FRAME_JUMP);
  }
  if (next === Infinity) return 0;
  for (const work of ledger.background) {
    if (isInFlight(work)) return 0;
    if (work.spec.kind !== 'animation') next = Math.min(next, work.due ?? Infinity);
  }
  return next - now;
}

/** A request that is held open on purpose would otherwise forbid every jump. */
function isInFlight({ spec, family }: Work): boolean {
  const held = family?.origin.spec.kind === spec.kind && /^(long-poll|ignored)$/.test(family.origin.skipped ?? '');
  return (spec.kind === 'request' || spec.kind === 'body') && !held;
}
