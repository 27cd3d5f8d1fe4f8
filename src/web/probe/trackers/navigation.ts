import { afterMethod, lookUp, wrapMethod } from '../platform/wrap.js';
import { frameOf } from '../platform/windows.js';
import type { Scope } from '../engine/scope.js';
import type { Work } from '../work/work.js';

/** How long after a click on such a link the browser may still announce a navigation. */
const STAYING = 50;

/** The start of each navigation that this window makes. */
export function trackNavigation(scope: Scope): void {
  const { ledger, engine, config } = scope;
  const { navigations } = engine;
  // An app may have a global of that name.
  const { origin } = window;
  const navigation = lookUp('navigation') as Navigation | undefined;
  /** How many of the navigations that are starting go to another program, or to a file. */
  let staying = 0;
  /** Firefox announces a download a second time, as an ordinary navigation. */
  let download = '';
  const isEcho = ({ destination: { url }, sourceElement }: NavigateEvent): boolean =>
    (staying > 0 && url === download) ||
    (sourceElement?.hasAttribute('download') === true && new URL(url).origin === origin);
  const stay = (): void => {
    staying++;
    // On a busy machine the timer can come ahead of the browser's own process.
    engine.clock.setTimeout(() => void engine.clock.turn().then(() => staying--), STAYING);
  };

  const touch = (): void => {
    ledger.touch();
    ledger.oweFrame();
  };

  if (navigation) {
    scope.listen<NavigateEvent>(navigation, 'navigate', (event) => {
      touch();
      const { url, sameDocument } = event.destination;
      if (sameDocument) return;
      if (event.downloadRequest !== null) download = url;
      if (event.downloadRequest !== null || isEcho(event) || !/^(https?|blob|about):/.test(url)) return stay();
      navigations.begin(window, url);
      // No host sees a blob, which may be a download.
      if (url.startsWith('blob:')) navigations.aborted({ urls: [url], certain: false });
    });
    // The app took the navigation over, or called it off.
    scope.listen(navigation, 'navigateerror currententrychange', () => navigations.end(window));
  }

  scope.on<MouseEvent>('window', 'click', (event) => {
    const link = event.composedPath().find((node) => node instanceof HTMLAnchorElement);
    if (link?.href && (link.hasAttribute('download') || !/^(https?|blob|javascript):$/.test(link.protocol))) stay();
  });
  // Some navigations fire no `navigate` event: those of a blank frame, of another origin's doing, or in WebKit.
  scope.on('window', 'beforeunload', (event) => {
    // Firefox says this of a blank frame in a page's markup, which goes nowhere. A real trip holds up that page's load.
    const isParsed = document.URL === 'about:blank' && frameOf(window)?.ownerDocument.readyState === 'loading';
    if (event.isTrusted && staying === 0 && !isParsed) navigations.begin(window);
  });
  scope.on<PageTransitionEvent>('window', 'pageshow', ({ persisted }) => persisted && navigations.end(window));
  afterMethod(window, 'stop', () => navigations.end(window));
  // A form's navigation starts in a later task.
  afterMethod(HTMLFormElement.prototype, 'submit', touch);

  // Going through the history is asynchronous, and silent where there is nowhere to go.
  let traversal: Work | undefined;
  wrapMethod(History.prototype, 'back forward go', (call) => {
    if (traversal) ledger.end(traversal);
    traversal = scope.start({
      kind: 'navigation',
      label: 'through the history',
      waitLimit: [config.replyLimit, 'stalled'],
    });
    return call();
  });
  scope.on('window', 'popstate', (event) => {
    if (traversal) ledger.finish(traversal, event);
    traversal = undefined;
  });
  scope.on('window', 'hashchange', touch);
}
