import type { Runnable } from './mocha.js';

/** Gives a step that has ended the duration that CI should see. Its slow mark grows alike, so waiting makes no test slow. */
export function includeWaiting(runnable: Runnable, total: number, failed: boolean): void {
  const own = runnable.duration ?? 0;
  if (total <= own) return;
  runnable.duration = Math.round(total);
  // A retry would inherit the mark, and a hook runs again.
  if (failed || runnable.pending || runnable.type !== 'test' || !runnable.slow) return;
  runnable.slow(Math.ceil((runnable.slow() * total) / Math.max(own, 1)));
}
