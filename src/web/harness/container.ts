import type { AppLocation } from '../probe/engine/engine.js';
import { scopeOf } from '../probe/engine/scope.js';
import { documentOf } from '../probe/platform/windows.js';
import type { Viewport } from '../../core/protocol/index.js';
import { AutowaitError, NO_APP, PageError } from '../../core/text/errors.js';
import { config, engine, ledger } from './context.js';
import { driver } from './channel.js';
import { FrameSync } from './frame-sync.js';
import { closeWindow, openWindow } from './own-window.js';

/** Without the Navigation API, only a sandbox can stop an app that tries to replace the harness. */
const SANDBOX = [
  'downloads',
  'forms',
  'modals',
  'pointer-lock',
  'popups',
  'popups-to-escape-sandbox',
  'same-origin',
  'scripts',
];

// A live list, since a test may spy on the document's methods.
const frames = document.getElementsByTagName('iframe');

/** Where the app is shown. On a page of ours that is our frame or window; a runner page makes its own frames. */
class AppContainer {
  /** Whether the app gets a window of its own. */
  unframed = config.unframe;
  #place: (() => HTMLElement) | undefined;
  #frameSync: FrameSync | undefined;
  #size: Viewport | undefined;

  constructor() {
    engine.history.appFrame = (): Window | null | undefined => (this.#place ? undefined : loadedFrame()?.contentWindow);
  }

  /** Makes this a page of ours, with the app's frame in the element that `place` gives. */
  use(place: () => HTMLElement): void {
    this.#place = place;
    if (config.hasApp) this.#frameSync = new FrameSync();
  }

  /** The app's window, for a step to read or act on. */
  get window(): Window {
    const app = this.#current;
    if (app && (app.closed || !documentOf(app))) throw this.unreachableError();
    if (this.lacksApp) throw new AutowaitError(NO_APP);
    if (this.isClosed)
      throw new AutowaitError(
        'The app is not open while a spec file loads. Use S() and sut() inside a hook or a test.',
      );
    engine.app?.follow();
    return app ?? window;
  }

  /** Whether the page specs have only their own document. */
  get lacksApp(): boolean {
    return this.isClosed && !config.hasApp;
  }

  get isClosed(): boolean {
    return this.#place !== undefined && !engine.app;
  }

  /** Whether the app is where a page spec cannot reach it, or is back and its new page not yet watched. */
  get isUnreachable(): boolean {
    const app = engine.app?.window;
    if (!app || engine.navigations.gotFile) return false;
    const page = documentOf(app);
    if (!page || app.closed) return true;
    const watcher = scopeOf(app)?.engine;
    return watcher ? watcher !== engine : page.readyState === 'loading';
  }

  /** Whether the app's own window shows another site, which WebDriver can reach for us. */
  get isCrossOrigin(): boolean {
    const { app, navigations } = engine;
    return !!app && !app.frame && !app.window.closed && !navigations.gotFile && !documentOf(app.window) && !!driver();
  }

  get foreignUrl(): string {
    const { lastUrl } = engine.navigations;
    return lastUrl && !lastUrl.startsWith(`${location.origin}/`) ? lastUrl : 'another origin';
  }

  /** Gives the app's frame this size, and those that follow it. With none, they fill the window. */
  resize(size: Viewport | undefined): void {
    this.#size = size;
    if (engine.app?.frame) this.#fit(engine.app.frame);
  }

  unreachableError(): Error {
    const { lastUrl, gotFile } = engine.navigations;
    const app = engine.app?.window;
    const where = lastUrl && !lastUrl.startsWith(`${location.origin}/`) ? ` (${lastUrl})` : '';
    if (gotFile)
      return new AutowaitError(
        `The browser shows ${lastUrl ?? 'a file'} in its own viewer, which no script can read. Go back to a page with visit().`,
      );
    if (app && (app.closed || documentOf(app)))
      return new PageError(
        'unreachable',
        `The app left its window${where}: it closed it, or a page of another origin cut it off from the specs, as with Cross-Origin-Opener-Policy. Open the app again with visit(), or go through that page in a Node spec.`,
      );
    // Not an error of ours, so that the step gets a second look if the site sends the app back.
    if (this.isCrossOrigin)
      return new Error(
        `The app is at ${this.foreignUrl}, which S() and sut() cannot read. There, user and getText() work by selector, until the app is back on ${location.origin}.`,
      );
    const advice = this.unframed
      ? 'Only under mocha can it act there.'
      : 'To pass through another site or act on it, as for a single sign-on, turn on the "unframe" setting, or use a Node spec.';
    return new PageError(
      'unreachable',
      `The app left ${location.origin} for another origin${where}, where a page spec cannot follow. If the app lives there, correct the "app" setting. ${advice}`,
    );
  }

  /** Starts to load `url` where the app is, or in a new place. */
  async navigate(url: string): Promise<void> {
    if (this.lacksApp) throw new AutowaitError(NO_APP);
    if (engine.app?.window.closed) this.close();
    if (!engine.app && this.#place && this.unframed) return this.#openWindow(url);
    ledger.act();
    const app = this.#current;
    if (!app) return this.#openFrame(url);
    const current = documentOf(app)?.URL;
    const onlyHash = url.includes('#') && current?.split('#')[0] === url.split('#')[0];
    // First, so that a leave prompt which is refused finds the navigation to end.
    if (onlyHash && current !== url) ledger.forceFrame();
    else engine.navigations.begin(app, url, this.#frame ?? null);
    if (onlyHash && current === url) app.location.reload();
    else app.location.href = url;
  }

  close(): void {
    const { app } = engine;
    for (const scope of engine.scopes) scope.collectCoverage();
    if (app?.frame) app.frame.remove();
    else if (app) closeWindow(app.window);
    engine.app = undefined;
    engine.clock.watch(window);
    this.#frameSync?.follow(undefined);
    engine.sweep();
  }

  get #frame(): HTMLIFrameElement | undefined {
    if (this.#place) return engine.app?.frame;
    return loadedFrame() ?? frames[0];
  }

  get #current(): Window | undefined {
    return engine.app?.window ?? this.#frame?.contentWindow ?? undefined;
  }

  #openFrame(url: string): void {
    const frame = Object.assign(document.createElement('iframe'), { title: 'The app under test', src: url });
    if (this.#place && !('navigation' in window)) frame.sandbox.add(...SANDBOX.map((name) => `allow-${name}`));
    this.#fit(frame);
    (this.#place?.() ?? document.body).append(frame);
    const app = frame.contentWindow as Window;
    if (this.#place) engine.app = { ...this.#placeOf(app), frame };
    engine.navigations.begin(app, url, frame);
  }

  #fit({ style }: HTMLIFrameElement): void {
    const size = this.#size ? `width:${this.#size.width}px;height:${this.#size.height}px` : 'width:100%;height:100vh';
    style.cssText = `display:block;border:0;background:#fff;${size}`;
  }

  async #openWindow(url: string): Promise<void> {
    const app = await openWindow();
    engine.app = this.#placeOf(app);
    ledger.act();
    engine.navigations.begin(app, url, null);
    app.location.replace(url);
  }

  #placeOf(app: Window): AppLocation {
    return { window: app, follow: () => this.#frameSync?.follow(documentOf(app)) };
  }
}

function loadedFrame(): HTMLIFrameElement | undefined {
  return [...frames].find((frame) => frame.contentDocument?.URL !== 'about:blank');
}

export const container = new AppContainer();
