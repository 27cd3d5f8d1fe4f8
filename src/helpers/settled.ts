import { enqueue } from './page/call.js';

/** Waits, inside a step, as the run does between steps. */
export function settled(): Promise<void> {
  return enqueue('settled()', (call) => call.settle());
}
