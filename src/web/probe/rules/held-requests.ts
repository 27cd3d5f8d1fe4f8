import type { Work } from '../work/work.js';
import { IMMEDIATE } from './background.js';

/** Whether `work` is a request that the server holds until it has something to say. */
export function isHeld({ spec, skipped, recurs, pause, family }: Work): boolean {
  if (spec.kind !== 'request' || family?.origin.skipped === 'ignored') return false;
  return skipped === 'long-poll' || (recurs && pause <= IMMEDIATE);
}

/** What is sent to the held request's own path is a question for it. Anything else only may bring news. */
export function isQuestionFor(held: URL, sent: URL): boolean {
  return held.origin === sent.origin && held.pathname === sent.pathname;
}
