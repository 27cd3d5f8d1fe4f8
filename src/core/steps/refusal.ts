import type { Suite } from './mocha.js';

interface Forbidden {
  forbidOnly?: boolean | undefined;
  forbidPending?: boolean | undefined;
}

/** Why Mocha would refuse to run any test, had it loaded `suite` itself. `isWanted` applies `--grep` to a title. */
export function refusalOf(suite: Suite, options: Forbidden, isWanted: (title: string) => boolean): string | undefined {
  if (options.forbidOnly && suite.hasOnly?.())
    return '`.only` is forbidden by --forbid-only, and with --parallel. Remove it.';
  const skipped = options.forbidPending && findSkipped(suite, isWanted);
  return skipped
    ? `Pending test forbidden: --forbid-pending refuses the skipped suite "${skipped.fullTitle()}".`
    : undefined;
}

function findSkipped(suite: Suite, isWanted: (title: string) => boolean): Suite | undefined {
  if (suite.pending && isWanted(suite.fullTitle())) return suite;
  return suite.suites.map((inner) => findSkipped(inner, isWanted)).find(Boolean);
}
