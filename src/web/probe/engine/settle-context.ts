import type { ProbeConfig } from '../../../core/protocol/index.js';
import type { Journal } from '../ledger/journal.js';
import type { Ledger } from '../ledger/ledger.js';
import type { Clock } from '../platform/clock.js';
import type { Schedule } from './schedule.js';

/** All that a wait needs. A test can supply it with no browser. */
export interface SettleContext {
  readonly config: ProbeConfig;
  readonly clock: Clock;
  readonly ledger: Ledger;
  readonly journal: Journal;
  readonly schedule: Schedule;
  /** Whether fast-forward is on, and each window keeps only time that can be moved. */
  readonly mayJump: boolean;
  readonly awaitsHost: boolean;
  /** Looks for work that starts or ends without an event. */
  sweep(): void;
  /** Whether a frame could start work, after a change to the page. */
  mayRenderWork(): boolean;
  /** Waits for a frame that has the events of all changes so far. */
  render(): Promise<void>;
  /** Resolves when the pending work is gone, or after `milliseconds`. */
  released(milliseconds: number): Promise<void>;
}
