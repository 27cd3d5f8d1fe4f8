import { notice } from '../process/notice.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import type { Runnable, Runner, Suite } from '../../core/steps/mocha.js';

const LISTED = 10;

/** Why tests did not run. Reporters such as `json` show it as each test's `err`. */
export class SkipReason extends AutowaitError {
  readonly summary: string;

  constructor(title: string, cause: unknown) {
    const summary = `${title} failed: ${messageOf(cause).split('\n')[0]}`;
    super(`Skipped, because ${summary}`);
    this.summary = summary;
  }
}

export function skip(test: Runnable, reason: SkipReason): void {
  test.pending = true;
  test.err = reason;
}

/** Marks the tests that have not run as pending. */
export function skipRest(suite: Suite, reason: SkipReason, except?: Runnable): void {
  for (const test of suite.tests) if (!test.state && !test.isPending?.() && test !== except) skip(test, reason);
  for (const inner of suite.suites) skipRest(inner, reason, except);
}

/** Most reporters show a skipped test just like one that was never meant to run, so the run's end lists them. */
export function listSkipped(runner: Runner): void {
  const titles = new Map<SkipReason, string[]>();
  runner.on('pending', (test: Runnable) => {
    if (!(test.err instanceof SkipReason)) return;
    if (!titles.has(test.err)) titles.set(test.err, []);
    titles.get(test.err)?.push(test.fullTitle());
  });
  runner.once('end', () => {
    for (const [{ summary }, all] of titles) {
      const count = all.length === 1 ? '1 test was' : `${all.length} tests were`;
      const lines = all.slice(0, LISTED).map((title) => `\n  - ${title}`);
      if (all.length > LISTED) lines.push(`\n  and ${all.length - LISTED} more`);
      notice(`${count} skipped, because ${summary}${lines.join('')}`);
    }
  });
}
