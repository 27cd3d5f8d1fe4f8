import type { Scope } from '../engine/scope.js';
import { native } from '../platform/clock.js';
import { IS_CHROMIUM } from '../platform/natives.js';
import { hasMatch } from '../platform/windows.js';
import { domOf } from '../trackers/dom.js';

// The browser's own, which neither we nor a test have wrapped yet.
const requestFrame = native('requestAnimationFrame').bind(window);
const [focusHtml, focusSvg] = [HTMLElement, SVGElement].map(({ prototype }) => prototype.focus);

/** A browser heeds `autofocus` once for each top page. That is the harness, so the app's later pages would get none. */
export function keepAutofocus(scope: Scope): void {
  const candidates: Element[] = [];
  let isDone = false;
  scope.onDocument(() => {
    isDone = false;
  });

  const choose = (): void => {
    isDone ||= hasFocused() || hasMatch(document, ':target');
    for (const element of candidates.splice(0)) {
      if (isDone) return;
      if (element.namespaceURI?.endsWith('/xhtml')) focusHtml?.call(element);
      else if (element.namespaceURI?.endsWith('/svg')) focusSvg?.call(element);
      isDone = hasFocused();
    }
  };

  domOf(scope).onAutofocus = (element): void => {
    // Only Chromium looks into shadow roots.
    if (isDone || !(IS_CHROMIUM || element.getRootNode() === document)) return;
    if (candidates.push(element) === 1) requestFrame(choose);
  };
}

function hasFocused(): boolean {
  return document.activeElement !== null && document.activeElement !== document.body;
}
