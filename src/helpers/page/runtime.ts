import type { LifeCycle } from '../../core/steps/life-cycle.js';
import type { Timers } from '../../core/steps/step-timer.js';
import type { StepApp } from '../../core/steps/step.js';
import type { Page } from './page.js';

/** Where the specs run: in Node, or in a page. `helper` is a name for an error to give. */
export interface Runtime {
  readonly steps: LifeCycle<StepApp>;
  readonly timers: Timers;
  /** Whether a step lasts until each of its calls of `wait.until` has ended. */
  readonly awaitsConditions: boolean;
  settings(helper: string): StepApp['settings'];
  page(helper: string): Page;
  requireStep(helper: string): void;
  /** The arguments and the result are JSON. */
  task(name: string, args: string): Promise<string | undefined>;
  /** Brings up to date what a condition may read. */
  refresh?(): Promise<unknown>;
  /** The spec's own code is about to go on. */
  resumed?(): void;
}

/** The helpers are plain imports, so they find their surroundings here. */
export let runtime: Runtime;

export function setRuntime(given: Runtime): void {
  runtime = given;
}
