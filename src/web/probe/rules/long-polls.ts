import type { Work } from '../work/work.js';

/** Whether work that is still pending at `timeout` is held open on purpose. A step's own request never is. */
export function isLongPoll({ spec: { kind, key }, fromLoad }: Work, age: number, timeout: number): boolean {
  // Younger work may only have been queued behind the long polls.
  if (age < timeout / 2) return false;
  if (kind === 'body') return fromLoad || key?.startsWith('stream') === true;
  return kind === 'request' && fromLoad;
}
