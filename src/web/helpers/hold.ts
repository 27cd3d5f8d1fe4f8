import { makeWait, poll, type Wait } from '../../core/steps/until.js';
import { marked } from '../../helpers/without-waiting.js';
import { clock, engine } from '../harness/context.js';
import { settler } from '../harness/settler.js';
import { steps } from '../harness/steps.js';
import { asStep, queue } from './queue.js';

/** Waits, inside a step, as the run does between steps. */
export function settled(): Promise<void> {
  return queue.add(() => settler.settle());
}

export const wait: Wait = makeWait((condition) =>
  steps.offTheClock(() => asStep(poll(condition, engine.config.timeout, clock))),
);

/** Marks work that cannot be seen from outside. Returns the function that ends it. */
export function hold(label: string): () => void {
  return engine.hold(String(label ?? 'with no label'));
}

/** Wraps a hook or a test so that the next step sees the app mid-flight. */
export function withoutWaiting<Step extends (...args: never[]) => unknown>(step: Step): Step {
  return marked(step, () => {
    if (steps.current) steps.current.withoutWaiting = true;
  });
}
