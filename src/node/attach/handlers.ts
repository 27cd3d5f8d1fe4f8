/** A Puppeteer or Playwright page can be stopped by the suite's own code: by a dialog, or a request that it is to answer. */
import { WebDriverError } from '../browsers/webdriver.js';
import { unwrapped } from '../drivers/commands.js';
import { real, sleep } from '../process/time.js';
import type { Untyped } from './adapter.js';
import { watchPart } from './page-commands.js';

/** A listener answers within this time. After it, the dialog is taken to be waiting for the test's next line. */
const LISTENER_TIME = 500;

type Listener = (name: string, value: Untyped, emitter: Untyped) => void;

const ofPages = new WeakMap<object, Handlers>();
const hooked = new WeakSet<object>();

/**
 * Knows what the suite has yet to answer. Commands in its listeners and route handlers get no waiting, since the page
 * may be waiting for them.
 */
export class Handlers {
  #dialog: Untyped;
  /** Each gives up a script of ours that a dialog holds up. */
  readonly #blocked = new Set<() => void>();
  #isDialogLeft = false;
  readonly #requests = new Map<Untyped, { since: number; isHeld(): boolean }>();

  /** A page may be both attached and another's tab, and its events are hooked only once. */
  static of(page: Untyped): Handlers {
    return ofPages.get(page) ?? new Handlers(page);
  }

  private constructor(private readonly page: Untyped) {
    ofPages.set(page, this);
    const context = page.context?.();
    // No listener of ours, since Playwright answers a dialog only while there is none.
    hookEvents(page, (name, value, emitter) => this.#hear(name, value, emitter));
    if (!context) return;
    hookEvents(context, (name, value, emitter) => {
      const handlers = name === 'dialog' && ofPages.get(value.page());
      if (handlers) handlers.#hear(name, value, emitter);
    });
    for (const router of [page, context]) Handlers.#hookRoutes(router);
  }

  get hasDialog(): boolean {
    return this.#dialog !== undefined;
  }

  /** The URLs of the requests that the suite has left unanswered for at least this long. */
  heldFor(milliseconds: number): string[] {
    return [...this.#requests]
      .filter(([, held]) => real() - held.since >= milliseconds && held.isHeld())
      .map(([request]) => request.url());
  }

  /** Runs a script of ours, and fails if a dialog is left open, during which none runs. */
  unlessDialog<T>(script: () => Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      const giveUp = (): void => reject(new WebDriverError('unexpected alert open', 'a dialog is open'));
      if (this.#isDialogLeft) return giveUp();
      this.#blocked.add(giveUp);
      void script()
        .then(resolve, reject)
        .finally(() => this.#blocked.delete(giveUp));
    });
  }

  #hear(name: string, value: Untyped, emitter: Untyped): void {
    const isPlaywright = Boolean(this.page.context);
    if (name === 'dialog' && (!isPlaywright || emitter.listenerCount(name) > 0)) void this.#open(value);
    else if (name === 'framenavigated' && value === this.page.mainFrame()) this.#close();
    else if (name === 'request' && !isPlaywright) this.#intercept(value);
    else if (name === 'requestfinished' || name === 'requestfailed') this.#requests.delete(value);
  }

  async #open(dialog: Untyped): Promise<void> {
    if (this.#dialog === dialog) return;
    this.#dialog = dialog;
    for (const name of ['accept', 'dismiss']) {
      const answer = dialog[name].bind(dialog);
      dialog[name] = (...args: unknown[]): unknown => {
        if (this.#dialog === dialog) this.#close();
        return answer(...args);
      };
    }
    watchPart(dialog, this.page);
    await sleep(LISTENER_TIME);
    if (this.#dialog !== dialog) return;
    this.#isDialogLeft = true;
    for (const giveUp of this.#blocked) giveUp();
  }

  #close(): void {
    this.#dialog = undefined;
    this.#isDialogLeft = false;
  }

  /** Puppeteer runs the listeners for a request only after it has told of it. */
  #intercept(request: Untyped): void {
    const finalize = request.finalizeInterceptions?.bind(request);
    if (!finalize) return;
    request.finalizeInterceptions = (): unknown => unwrapped(finalize);
    if (request.interceptResolutionState().action === 'disabled') return;
    this.#requests.set(request, { since: real(), isHeld: () => !request.isInterceptResolutionHandled() });
  }

  /** Playwright has no event for a route. This one method runs all handlers, also those from before `attach`. */
  static #hookRoutes(router: Untyped): void {
    const onRoute = router['_onRoute'];
    if (!onRoute || Object.hasOwn(router, '_onRoute')) return;
    router['_onRoute'] = async (route: Untyped): Promise<unknown> => {
      const request = route.request();
      const handlers = ofPages.get(request['_safePage']?.());
      const run = (): Promise<unknown> => unwrapped(() => onRoute.call(router, route));
      if (!handlers || handlers.#requests.has(request)) return run();
      // A handler that has asked the server is only slow.
      let isFetching = false;
      const fetch = route.fetch?.bind(route);
      route.fetch = (...args: unknown[]): unknown => {
        isFetching = true;
        return fetch(...args).finally(() => {
          isFetching = false;
        });
      };
      handlers.#requests.set(request, { since: real(), isHeld: () => !isFetching });
      return run().finally(() => handlers.#requests.delete(request));
    };
  }
}

function hookEvents(emitter: Untyped, listener: Listener): void {
  if (hooked.has(emitter)) return;
  hooked.add(emitter);
  const emit = emitter.emit.bind(emitter);
  emitter.emit = (name: string, ...values: unknown[]): unknown =>
    unwrapped(() => {
      listener(name, values[0], emitter);
      return emit(name, ...values);
    });
}
