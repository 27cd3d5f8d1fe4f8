import type { Runnable, Runner, Suite } from '../../core/steps/mocha.js';

/**
 * Keeps a file's own suite from the reporters, until the function that this returns is called. Only top-level tests
 * that come after other suites get a root suite around them, as with `--parallel`: many reporters would file them under
 * the last suite that began.
 */
export function hideFileSuite(runner: Runner, suite: Suite): () => void {
  const { emit } = runner;
  const siblings = suite.parent?.suites ?? [];
  const followsSuites = siblings
    .slice(0, siblings.indexOf(suite))
    .some(({ root, suites }) => !root || suites.length > 0);
  let isShown = false;
  const show = (on: boolean): void => {
    if (isShown !== on) emit.call(runner, on ? 'suite' : 'suite end', suite);
    isShown = on;
  };
  runner.emit = (event, ...args): unknown => {
    const subject = args[0] as Runnable | Suite | undefined;
    if (event.startsWith('suite')) show(false);
    else if (followsSuites && subject?.parent === suite && (subject as Runnable).type === 'test') show(true);
    return subject === suite && event.startsWith('suite') ? false : emit.call(runner, event, ...args);
  };
  return () => {
    show(false);
    runner.emit = emit;
  };
}
