import type { Scope } from '../engine/scope.js';
import { afterwards, wrapMethod } from '../platform/wrap.js';

/** Tells when the page may have opened a tab. Behind that, Chrome would soon render it only once a second. */
export function trackTabs(scope: Scope): void {
  const { engine } = scope;
  const opened = (): void => engine.onNewTab?.();
  const hasTarget = (element: Element): boolean =>
    element.hasAttribute('target') || element.hasAttribute('formtarget') || !!document.querySelector('base[target]');

  scope.on<MouseEvent>('window', 'click auxclick', (event) => {
    const link = event.composedPath().find((node) => node instanceof Element && node.matches(':any-link'));
    if (link && (event.ctrlKey || event.metaKey || event.button !== 0 || hasTarget(link as Element))) opened();
  });
  scope.on<SubmitEvent>('window', 'submit', ({ target, submitter }) => {
    if ([target, submitter].some((element) => element instanceof Element && hasTarget(element))) opened();
  });
  wrapMethod(
    HTMLFormElement.prototype,
    'submit',
    afterwards((form) => hasTarget(form) && opened()),
  );
  wrapMethod(window, 'open', afterwards(opened));
}
