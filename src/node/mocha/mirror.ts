import type { StepNode, SuiteNode } from '../../core/protocol/index.js';
import { applyOptions, HOOKS, type MochaClass, type Runnable, type Suite } from '../../core/steps/mocha.js';
import { addSuite } from './files.js';

/** Keyed by a step's function, which a retry's copy of the test shares. */
const ids = new WeakMap<object, number>();

/** The page's number for a step that runs there. */
export function pageIdOf(runnable: Runnable | undefined): number | undefined {
  return runnable?.fn && ids.get(runnable.fn);
}

/** Fills `suite` with real hooks, tests and suites that stand for those in the page. */
export function mirror(Mocha: MochaClass, suite: Suite, node: SuiteNode): void {
  const bodyOf = ({ id, body }: StepNode): object => {
    const fn = Object.assign(() => {}, { toString: () => body });
    ids.set(fn, id);
    return fn;
  };
  applyOptions(suite, node);
  suite.pending = node.pending;
  if (node.bail) suite.bail(true);
  for (const name of HOOKS) {
    for (const step of node.hooks[name]) {
      const hook = suite._createHook(step.title, bodyOf(step));
      applyOptions(hook, step);
      suite[`_${name}`].push(hook);
    }
  }
  for (const step of node.tests) {
    const test = new Mocha.Test(step.title, step.pending ? undefined : bodyOf(step));
    test.file = suite.file;
    suite.addTest(test);
    applyOptions(test, step);
    if (step.only) suite._onlyTests.push(test);
  }
  for (const inner of node.suites) {
    const child = addSuite(Mocha, suite, inner.title, suite.file);
    if (inner.only) suite._onlySuites.push(child);
    mirror(Mocha, child, inner);
  }
}
