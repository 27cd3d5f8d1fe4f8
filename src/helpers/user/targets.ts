import { AutowaitError, PageError } from '../../core/text/errors.js';
import { describeElement, inspect, isElement } from '../../core/text/inspect.js';
import { type Aim, type Needs, reachAny } from '../dom/reach.js';
import type { PageContext } from '../page/page-function.js';
import type { Page } from '../page/page.js';

/** A selector. In a page spec, also an element or what `S` returns. */
export type Target = string | Element | ArrayLike<Element>;

export function checkTarget(target: Target, { isRemote }: Page): void {
  if (typeof target === 'string') return;
  if (isRemote)
    throw new AutowaitError(
      `In a Node spec and on another site's page, a target is a selector, as in user.click('#save'). This one is of the type ${typeof target}.`,
    );
  if (!isElement(target) && typeof (target as ArrayLike<Element> | null)?.length !== 'number')
    throw new AutowaitError(`A target is a selector, an element or what S() gives, and not ${inspect(target)}.`);
}

export function nameOf(target: Target): string {
  if (typeof target === 'string') return target;
  const [element] = elementsOf(target);
  return element ? describeElement(element) : 'an empty selection';
}

export function matchesOf(context: PageContext, target: Target): Element[] {
  return typeof target === 'string' ? context.find(target) : elementsOf(target);
}

/** In the page: the point at which a person would use `target`. Fails if they could not yet. */
export function aim(context: PageContext, target: Target, needs: Needs): Aim {
  const matches = matchesOf(context, target);
  const found = reachAny(matches, needs);
  if (typeof found !== 'string') return found;
  const canChange = typeof target === 'string' || matches.some((one) => one.isConnected);
  throw new PageError(canChange ? 'not-ready' : 'detached', found);
}

function elementsOf(target: Exclude<Target, string>): Element[] {
  return isElement(target) ? [target as Element] : Array.from(target as ArrayLike<Element>);
}
