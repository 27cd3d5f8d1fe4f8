/** What a step and the probe say of a second look. */
import type { Pattern, WorkSummary } from './probe.js';

/** A step that passed only when it was run again. */
export interface SecondLook {
  /** The skipped work that it needed, where that is known. */
  needed: WorkSummary[];
  /** Whether that work may be named in "waitFor". Work that never ends may not. */
  ends: boolean;
  /** Whether that work is older than the last action, and so may have repaired what that left broken. */
  isOlder: boolean;
}

/** Whether a failed assertion wanted something to be there or to be gone, and which text, if it tells. */
export interface Expectation {
  wants: 'presence' | 'absence' | 'unknown';
  text?: string | undefined;
  pattern?: Pattern | undefined;
}

/** What a change has earned a step that now passes: the pass, or a sentence on why it does not count. */
export type Verdict = SecondLook | { rejection: string; isFinal: boolean };

export interface LookRequest {
  timeout: number;
  /** Only what a step has set off counts. */
  startedByStep: boolean;
  /** The last run passed by a loop that had not ended, so what happened before it is still to be judged. */
  goesOn: boolean;
  /** From Node, the step has read more than the DOM. */
  readsState?: boolean;
  slice?: number;
}

export type LookResult = 'changed' | 'nothing' | 'waiting';
