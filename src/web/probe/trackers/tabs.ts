import { OWN_PATH } from '../../../core/protocol/index.js';
import type { Scope } from '../engine/scope.js';
import { absolute, afterwards, wrapMethod } from '../platform/wrap.js';

/**
 * Tells when the page may have opened a tab. Behind that, Chrome would soon render it only once a second. A tab's first
 * answer is waited for, since it may be a download.
 */
export function trackTabs(scope: Scope): void {
  const { engine, config } = scope;
  const { origin } = window;
  const awaitAnswer = (url: string): void => {
    if (!config.hosted || !url.startsWith(`${origin}/`) || url.startsWith(origin + OWN_PATH)) return;
    // A page from the cache, or from a service worker, never reaches the host.
    const waitLimit: [number, 'stalled'] = [config.timeout / 2, 'stalled'];
    const label = `${url}, for a new tab`;
    const work = engine.ledger.start({ kind: 'request', label, url, untraced: true, cause: null, waitLimit });
    engine.downloads.expectTab(work);
  };
  const follow = (target: string | null | undefined, urlOf: () => string | undefined): void => {
    const name = target ?? document.querySelector('base[target]')?.getAttribute('target');
    if (!name || /^_(self|top|parent)$/i.test(name)) return;
    engine.newTabAt = engine.clock.real();
    engine.onNewTab?.();
    const release = engine.downloads.deferHostEvents();
    // The app's own listeners may yet change the URL, or call it off.
    engine.clock.task(() => {
      const url = urlOf();
      engine.expectsTab ||= Boolean(url) && name === '_blank';
      awaitAnswer(url ?? '');
      release();
    });
  };
  const followForm = (form: Element, submitter?: Element | null, event?: Event): void => {
    const read = (name: string): string | null => submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name);
    follow(read('target'), () => (event?.defaultPrevented ? undefined : absolute(read('action') || document.URL)));
  };
  const followLink = (link: Element, isForced: boolean, event?: Event): void =>
    follow(isForced ? '_blank' : link.getAttribute('target'), () =>
      event?.defaultPrevented || link.hasAttribute('download') ? undefined : absolute(link.getAttribute('href')),
    );

  scope.on<MouseEvent>('window', 'click auxclick', (event) => {
    const link = event.composedPath().find((node) => node instanceof Element && node.matches(':any-link'));
    if (link && event.button !== 2)
      followLink(link as Element, event.ctrlKey || event.metaKey || event.button === 1, event);
  });
  // The event of a link that is in no document reaches no window.
  wrapMethod(
    HTMLElement.prototype,
    'click',
    afterwards((link) => link instanceof HTMLAnchorElement && !link.isConnected && followLink(link, false)),
  );
  scope.on<SubmitEvent>('window', 'submit', (event) => {
    if (event.target instanceof Element) followForm(event.target, event.submitter, event);
  });
  wrapMethod(
    HTMLFormElement.prototype,
    'submit',
    afterwards((form) => followForm(form)),
  );
  wrapMethod(
    window,
    'open',
    afterwards((_self, [url, target]) => follow(String(target || '_blank'), () => url && absolute(url))),
  );
}
