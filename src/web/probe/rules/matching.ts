import type { Rule } from '../../../core/protocol/index.js';
import type { Work } from '../work/work.js';

/** A rule matches when all of its parts do. */
export function matcherOf(rules: Rule[]): (work: Work) => boolean {
  const tests = rules.map(({ url, selector, callSite }) => {
    const urlPattern = url && new RegExp(...url);
    const sitePattern = callSite && new RegExp(...callSite);
    return ({ spec, site }: Work): boolean =>
      (!urlPattern || (spec.url !== undefined && urlPattern.test(spec.url))) &&
      (!selector || isWithin(spec.element, selector)) &&
      (!sitePattern || sitePattern.test(site.stack));
  });
  return (work) => tests.some((test) => test(work));
}

function isWithin(element: Element | undefined, selector: string): boolean {
  if (!element) return false;
  return element.closest(selector) !== null || isWithin((element.getRootNode() as ShadowRoot).host, selector);
}
