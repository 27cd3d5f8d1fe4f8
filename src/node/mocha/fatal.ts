import { FatalError } from '../../core/text/errors.js';
import type { Runnable, Runner, Suite } from '../../core/steps/mocha.js';
import type { SpecFile } from './files.js';
import { SkipReason, skipRest } from './skipping.js';

/**
 * Deals with a step's error, where it or an earlier one keeps other tests from running, and gives what is left for
 * Mocha. After a hook that fails, Mocha would drop those tests unreported, and after a root hook all other files too.
 */
export function afterStep(
  runner: Runner,
  runnable: Runnable,
  error: unknown,
  file: SpecFile | undefined,
  files: SpecFile[],
): unknown {
  const isFatal = error instanceof FatalError;
  if (!error || (!isFatal && !file?.broken)) return error;
  // One report of it is enough.
  if (isFatal && file?.broken) return undefined;
  // Mocha ignores the error of a step that called `this.skip()`.
  runnable.pending = false;
  runnable.retries(0);
  const isHook = runnable.type === 'hook';
  const scope = file?.suite ?? (isHook ? runnable.parent : undefined);
  if (isFatal && scope) {
    const reason = new SkipReason(isHook ? `the ${runnable.title}` : `"${runnable.title}"`, error);
    skipRest(scope, reason, runnable);
    for (const inner of files) if (isWithin(inner.suite, scope)) inner.broken ??= reason;
  }
  if (!isHook) return error;
  runner.fail(runnable, error);
  return undefined;
}

function isWithin(suite: Suite | undefined, outer: Suite): boolean {
  return suite !== undefined && (suite === outer || isWithin(suite.parent, outer));
}
