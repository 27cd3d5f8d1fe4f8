import type { RunnerOptions } from '../../core/protocol/index.js';
import { HOOKS, type Runner, type Suite } from '../../core/steps/mocha.js';
import { shuffled } from '../../core/text/hash.js';

const MOCHA_TIMEOUT = 2000;
const MOCHA_SLOW = 75;

/** Applies the command line's options to a page's own run, and lists the tests that are left. */
export function applyRunnerOptions(runner: Runner, options: RunnerOptions): string[][] {
  const { suite: root, _grep: own, _invert: ownInvert = false } = runner;
  if (options.grep) {
    const pattern = new RegExp(...options.grep);
    // Up to Mocha 2, `.only` is a pattern too, so the page's own must still hold.
    const test = (title: string): boolean =>
      own.test(title) !== ownInvert && pattern.test(options.prefix + title) !== options.invert;
    runner.grep({ test } as RegExp, false);
  }
  if (root.hasOnly?.()) root.filterOnly?.();
  if (options.shuffle !== undefined) root.suites = shuffled(root.suites, options.shuffle, ({ title }) => title);
  apply(root, options);
  return listTests(runner, root, []);
}

/** Each as its path of titles, in the order in which they run. */
function listTests(runner: Runner, suite: Suite, path: string[]): string[][] {
  const own = suite.tests.filter((test) => runner._grep.test(test.fullTitle()) !== Boolean(runner._invert));
  return [
    ...own.map(({ title }) => [...path, title]),
    ...suite.suites.flatMap((inner) => listTests(runner, inner, [...path, inner.title])),
  ];
}

/** What the page has set for itself stands. */
function apply(suite: Suite, options: RunnerOptions): void {
  if (options.bail) suite.bail(true);
  for (const step of [...suite.tests, ...HOOKS.flatMap((name) => suite[`_${name}`])]) {
    if (options.dryRun) Object.assign(step, { fn: () => {}, async: 0, sync: true });
    if (step.timeout() === MOCHA_TIMEOUT) step.timeout(options.timeout);
    if (step.slow?.() === MOCHA_SLOW) step.slow(options.slow);
    if (step.retries?.() === -1) step.retries(options.retries);
  }
  for (const inner of suite.suites) apply(inner, options);
}
