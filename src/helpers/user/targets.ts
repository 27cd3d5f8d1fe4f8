import { AutowaitError, PageError } from '../../core/text/errors.js';
import { describeElement, inspect, isElement } from '../../core/text/inspect.js';
import { type Aim, type Needs, reachAny } from '../dom/reach.js';
import { replacementOf } from '../dom/replacement.js';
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
  if (typeof target === 'string') return context.find(target);
  return elementsOf(target).map((one) => (one.isConnected ? one : (replacementOf(one) ?? one)));
}

/** In the page: the point at which a person would use `target`. Fails if they could not yet. */
export function aim(context: PageContext, target: Target, needs: Needs): Aim {
  const matches = matchesOf(context, target);
  const canChange = typeof target === 'string' || matches.some((one) => one.isConnected);
  if (matches[0]) context.bringToFront?.(matches[0]);
  return requireAim(reachAny(matches, needs), canChange);
}

export function requireAim(found: Aim | string, canChange = true): Aim {
  if (typeof found === 'string') throw new PageError(canChange ? 'not-ready' : 'detached', found);
  if (found.hasScrolled) throw new PageError('scrolled', 'the page keeps scrolling it away');
  return found;
}

function elementsOf(target: Exclude<Target, string>): Element[] {
  return isElement(target) ? [target as Element] : Array.from(target as ArrayLike<Element>);
}
