import type { Stub } from '../protocol/index.js';

/** For a failure: the stubs that no request has matched. One that a later stub has replaced is no sign of trouble. */
export function describeUnmatched(stubs: Stub[], matched: Set<number>): string | undefined {
  const used = new Set(stubs.filter((_, index) => matched.has(index)).map(({ match }) => match));
  const last = stubs.filter(({ match }, index) => !stubs.slice(index + 1).some((later) => later.match === match));
  const unused = last.filter((stub) => !matched.has(stubs.indexOf(stub)));
  const lines = unused
    .slice(-5)
    .map(({ match }) => `\n  - ${match}${used.has(match) ? ', since it was last set' : ''}`);
  return lines.length > 0
    ? `Stubs that no request has matched; network.seen has what was sent:${lines.join('')}`
    : undefined;
}
