import type { StepNode, SuiteNode } from '../../core/protocol/index.js';
import { HOOKS, optionsOf, type Runnable, type Suite } from '../../core/steps/mocha.js';

/** Describes suites to Node, and finds the step that Node then asks for. */
export class Tree {
  readonly #steps: Runnable[] = [];

  describe(suite: Suite): SuiteNode {
    const step = (runnable: Runnable): StepNode => ({
      ...optionsOf(runnable),
      id: this.#steps.push(runnable) - 1,
      title: runnable.title,
      body: runnable.body,
      pending: runnable.pending,
      only: suite._onlyTests.includes(runnable),
    });
    return {
      ...optionsOf(suite),
      title: suite.title,
      pending: suite.pending,
      only: suite.parent?._onlySuites.includes(suite) ?? false,
      bail: suite.bail(),
      hooks: Object.fromEntries(HOOKS.map((name) => [name, suite[`_${name}`].map(step)])) as SuiteNode['hooks'],
      tests: suite.tests.map(step),
      suites: suite.suites.map((inner) => this.describe(inner)),
    };
  }

  /** As in Mocha, each retry of a test is a copy of it. */
  find(id: number, retry: number): Runnable {
    const runnable = this.#steps[id] as Runnable;
    if (runnable.currentRetry() >= retry) return runnable;
    const copy = runnable.clone();
    copy.currentRetry(retry);
    this.#steps[id] = copy;
    return copy;
  }
}
