import { documentOf, parentOf } from '../probe/platform/windows.js';
import { clock, engine, scope } from './context.js';

/** Gives the harness those traits of the app's page that a browser takes from the harness in its place. */
export class FrameSync {
  readonly #base = document.head.appendChild(document.createElement('base'));
  readonly #viewport = document.querySelector('meta[name=viewport]') as HTMLMetaElement;

  constructor() {
    for (const element of [this.#base, this.#viewport]) element.setAttribute('data-autowait', '');
    // A component that a spec renders here may have a link within its page.
    scope.listen(window, 'click', (event) => {
      if (!event.composedPath().some((node) => node instanceof Element && node.matches('[href^="#"]'))) return;
      this.#base.removeAttribute('href');
      clock.task(() => engine.app?.follow());
    });
    if ('navigation' in window) navigation.addEventListener('navigate', keepWithinPage);
    scope.listen(window, 'message', passOn);
  }

  follow(page: Document | undefined): void {
    // `location` and `open()` resolve a URL against the window whose script began the task, which is a spec's.
    if (!page?.baseURI.startsWith('http')) this.#base.removeAttribute('href');
    else if (this.#base.getAttribute('href') !== page.baseURI) this.#base.href = page.baseURI;

    // A phone lays a frame out in the viewport of the page around it.
    const wanted = page?.head?.querySelector<HTMLMetaElement>('meta[name=viewport i]')?.content;
    const content = wanted ?? (page?.body ? '' : this.#viewport.content);
    if (content !== this.#viewport.content) this.#viewport.content = content;
  }
}

/** Firefox resolves such a link before the click is heard, and so against the app's page. */
function keepWithinPage(event: NavigateEvent): void {
  const link = event.sourceElement;
  const href = link?.ownerDocument === document ? link.getAttribute('href') : null;
  if (!href?.startsWith('#') || event.destination.sameDocument) return;
  event.preventDefault();
  event.stopImmediatePropagation();
  clock.task(() => location.assign(new URL(href, location.href)));
}

/** What a frame inside the app posts to `top` is meant for the app. */
function passOn({ isTrusted, data, origin, source, ports }: MessageEvent): void {
  const { app } = engine;
  if (!isTrusted || !app?.frame || !source || source === window) return;
  let from = source as Window;
  while (from !== app.window && parentOf(from) !== from) from = parentOf(from);
  const view = app.window as typeof window;
  if (from !== app.window || !documentOf(view)) return;
  const event = new view.MessageEvent('message', { data, origin, ports: [...ports] });
  // Firefox's constructor refuses a window of another origin.
  view.dispatchEvent(Object.defineProperty(event, 'source', { value: source }));
}
