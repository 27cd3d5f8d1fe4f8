import { AutowaitError, PageError } from '../../core/text/errors.js';
import { describeElement, inspect, isElement } from '../../core/text/inspect.js';
import { describeMatches, describeNearest, locate, type Query } from '../dom/locate.js';
import { type Aim, type Needs, reachAny } from '../dom/reach.js';
import { replacementOf } from '../dom/replacement.js';
import type { PageContext } from '../page/page-function.js';
import type { Page } from '../page/page.js';

/** What `by` gives. */
export interface Locator extends Query {
  within?: Target | undefined;
  description: string;
}

/** A selector, or what `by` gives. In a page spec, also an element or what `S` returns. */
export type Target = string | Locator | Element | ArrayLike<Element>;

export function isLocator(target: Target): target is Locator {
  return !isElement(target) && typeof (target as Locator | null)?.description === 'string';
}

/** Whether it is looked up each time, and so finds an element that has been redrawn. */
export function isQuery(target: Target): target is string | Locator {
  return typeof target === 'string' || isLocator(target);
}

export function checkTarget(target: Target, page: Page): void {
  if (isLocator(target) && target.within !== undefined) checkTarget(target.within, page);
  if (isQuery(target)) return;
  if (page.isRemote)
    throw new AutowaitError(
      `In a Node spec, in another tab and on another site's page, a target is a selector, as in user.click('#save'), or comes from by. This one is of the type ${typeof target}.`,
    );
  if (!isElement(target) && typeof (target as ArrayLike<Element> | null)?.length !== 'number')
    throw new AutowaitError(`A target is a selector, an element or what S() gives, and not ${inspect(target)}.`);
}

export function nameOf(target: Target): string {
  if (isQuery(target)) return typeof target === 'string' ? target : target.description;
  const [element] = elementsOf(target);
  return element ? describeElement(element) : 'an empty selection';
}

/** In the page: all that `target` stands for. */
export function matchesOf(context: PageContext, target: Target): Element[] {
  if (typeof target === 'string') return context.find(target);
  if (isLocator(target)) return rootsOf(context, target, matchesOf).flatMap((root) => locate(root, target));
  return elementsOf(target).map((one) => (one.isConnected ? one : (replacementOf(one) ?? one)));
}

/** The same, but a target from `by` fails unless it has one match. */
export function requireMatches(context: PageContext, target: Target): Element[] {
  if (!isLocator(target)) return matchesOf(context, target);
  const [root] = rootsOf(context, target, requireMatches);
  if (!root) throw new PageError('not-ready', `no element matches ${nameOf(target.within ?? '')}`);
  const matches = locate(root, target);
  if (matches.length === 0) {
    const places = typeof target.within === 'string' ? context.find(target.within).length : 1;
    const which = places > 1 ? ` (the first of ${places} matches)` : '';
    throw new PageError(
      'not-ready',
      `no element matches ${target.description}${which}${describeNearest(root, target)}`,
    );
  }
  if (matches.length === 1) return matches;
  throw new AutowaitError(
    `${matches.length} elements match ${target.description}:${describeMatches(matches)}\nNarrow it with { within }, or with a fuller text.`,
  );
}

/** In the page: the point at which a person would use `target`. Fails if they could not yet. */
export function aim(context: PageContext, target: Target, needs: Needs): Aim {
  const matches = requireMatches(context, target);
  const canChange = isQuery(target) || matches.some((one) => one.isConnected);
  if (matches[0]) context.bringToFront?.(matches[0]);
  return requireAim(reachAny(matches, needs), canChange);
}

export function requireAim(found: Aim | string, canChange = true): Aim {
  if (typeof found === 'string') throw new PageError(canChange ? 'not-ready' : 'detached', found);
  if (found.hasScrolled) throw new PageError('scrolled', 'the page keeps scrolling it away');
  return found;
}

/** Where to look, if that is there. */
function rootsOf(context: PageContext, { within }: Locator, find: typeof matchesOf): Array<Document | Element> {
  context.engine.observer.noteRead();
  if (within === undefined) return [context.window.document];
  return find(context, within)
    .slice(0, 1)
    .map((element) => {
      const { localName, contentDocument } = element as HTMLIFrameElement;
      if (localName === 'iframe' && !contentDocument)
        throw new AutowaitError(`${nameOf(within)} is a frame of another origin, in which by cannot look.`);
      return contentDocument ?? element;
    });
}

function elementsOf(target: Element | ArrayLike<Element>): Element[] {
  return isElement(target) ? [target as Element] : Array.from(target as ArrayLike<Element>);
}
