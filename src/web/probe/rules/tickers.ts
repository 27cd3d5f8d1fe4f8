import type { Run, Ticker } from '../work/work.js';

/** A library may need a frame to read the page, and one to start its clock, before it changes anything. */
export const TICKS_TO_BEGIN = 3;
/** Changes have stopped when both have passed with none. Ticks alone are too quick in a loop of messages. */
const STILL = { ticks: 5, milliseconds: 80 };
/** A change that a loop makes this early is what it was started for. */
const YOUNG = 10;

/** Whether a ticker may yet begin to work for the step that last acted. */
export function mayYetWorkForStep({ tickedAt, sinceAct }: Ticker, actedAt: number): boolean {
  // A coarse clock can give both one time.
  return tickedAt <= actedAt || sinceAct < TICKS_TO_BEGIN;
}

/** Whether a change at this tick keeps to the rhythm of `run`, and so is nothing new. */
export function continues(run: Run, { ticks }: Ticker): boolean {
  return ticks - run.tick <= Math.max(2 * run.gap + 2, STILL.ticks - 1);
}

export function hasStopped(run: Run, ticker: Ticker, now: number): boolean {
  return ticker.ticks - run.tick >= STILL.ticks && now - run.at >= STILL.milliseconds;
}

export function isYoung({ ticks }: Ticker): boolean {
  return ticks < YOUNG;
}
