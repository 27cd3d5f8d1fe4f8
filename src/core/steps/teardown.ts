import type { Runnable, Suite } from './mocha.js';

/** Whether it is an `afterEach` or an `after` hook. */
export function isTeardown({ type, title }: Runnable): boolean {
  return type !== 'test' && title.startsWith('"after');
}

/** Whether such a hook is the next step. */
export function precedesTeardown(step: Runnable): boolean {
  const isTest = step.type === 'test';
  if (!isTest && !isTeardown(step)) return false;
  const isAfterAll = !isTest && step.title.startsWith('"after all');
  const last = isTest || isAfterAll ? step : (step.ctx?.currentTest ?? step);
  const hooks: Runnable[] = [];
  for (let suite = last.parent; suite && !isAfterAll; suite = suite.parent) hooks.push(...suite._afterEach);
  let ends = isAfterAll || (last.parent?.tests.at(-1)?.fn === last.fn && last.parent?.suites.length === 0);
  for (let suite: Suite | undefined = last.parent; suite && ends; suite = suite.parent) {
    hooks.push(...suite._afterAll);
    ends = suite.parent?.suites.at(-1) === suite;
  }
  return hooks.length > 0 && hooks.at(-1) !== step;
}
