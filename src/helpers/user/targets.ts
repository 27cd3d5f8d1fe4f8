import { describeElement, inspect, isElement } from '../../core/text/inspect.js';
import { AutowaitError } from '../../core/text/errors.js';
import { clock, engine, sleep } from '../../web/harness/context.js';
import { container } from '../../web/harness/container.js';
import { type Aim, type Needs, reachAny } from '../dom/reach.js';
import { select } from '../dom/selectors.js';
import { jQueryOf, ownJQuery } from '../../web/helpers/jquery.js';

/** A selector, an element, or what `S` returns. */
export type Target = string | Element | ArrayLike<Element>;

/** Waits until a person could use `target`, and finds the point at which they would. */
export function aim(target: Target, verb: string, needs: Needs): Promise<Aim> {
  const canChange = (): boolean => typeof target === 'string' || matchesOf(target).some((one) => one.isConnected);
  return untilReached(() => reachAny(matchesOf(target), needs), `${verb} ${nameOf(target)}`, canChange);
}

/** Tries until `attempt` gives something other than a reason to wait. */
export async function untilReached<T>(
  attempt: () => T | string | Promise<T | string>,
  action: string,
  canChange = (): boolean => true,
): Promise<T> {
  const { timeout } = engine.config;
  for (const deadline = clock.real() + timeout; ; await sleep(15)) {
    const found = await attempt();
    if (typeof found !== 'string') return found;
    if (canChange() && clock.real() < deadline) continue;
    throw new AutowaitError(`Could not ${action}: ${found}${canChange() ? `, after ${timeout} ms` : ''}.`);
  }
}

/** The jQuery of the page in which selectors are looked up. With no app, that is the specs' own. */
export function pageJQuery(): [JQueryStatic, Document] {
  engine.observer.noteRead();
  return container.lacksApp ? [ownJQuery(), document] : [jQueryOf(container.window), container.window.document];
}

export function matchesOf(target: Target): Element[] {
  if (typeof target === 'string') return select(...pageJQuery(), target);
  if (isElement(target)) return [target as Element];
  if (typeof (target as ArrayLike<Element> | null)?.length === 'number')
    return Array.from(target as ArrayLike<Element>);
  throw new AutowaitError(`A target is a selector, an element or what S() gives, and not ${inspect(target)}.`);
}

export function nameOf(target: Target): string {
  if (typeof target === 'string') return target;
  const [element] = matchesOf(target);
  return element ? describeElement(element) : 'an empty selection';
}
