import { isRegExp, patternOf } from '../../core/text/pattern.js';
import { real, sleep } from '../process/time.js';
import type { Untyped } from './adapter.js';

/** Playwright tells of these only to a listener. To listen for a dialog or a file chooser would change what it does. */
const EVENTS = `request response requestfinished requestfailed popup download framenavigated frameattached load
  domcontentloaded console pageerror websocket worker`;
const MAX_KEPT = 500;
/** A spec that waits for what its next action will bring begins that action at once. */
const NEXT_ACTION = 250;

interface PageEvent {
  name: string;
  value: Untyped;
  /** How long after the driver had finished its command. */
  delay: number;
}

/**
 * A spec may click, and only then wait for the response. With our wait in between, that has come and gone. So this
 * keeps the events that would still be ahead of the spec had we not held it up, and they answer such a call.
 */
export class MissedEvents {
  #events: PageEvent[] = [];
  #commands = 0;
  /** When the driver finished the last action, if it has. */
  #actedAt: number | undefined;
  #step: unknown;

  constructor(
    private readonly page: Untyped,
    /** When our last wait ended. */
    private readonly resumedAt: () => number,
  ) {
    for (const name of EVENTS.split(/\s+/))
      page.on(name, (value: Untyped) => {
        const delay = this.#actedAt === undefined ? 0 : real() - this.#actedAt;
        if (this.#events.length < MAX_KEPT) this.#events.push({ name, value, delay });
      });
  }

  /** Input is quick, so what it brings at once may come before or after the driver's own end. Both are kept. */
  acting(own: Promise<unknown>, step: unknown): void {
    const command = ++this.#commands;
    this.#events = [];
    this.#actedAt = undefined;
    this.#step = step;
    whenEnded(own, () => {
      if (command === this.#commands || this.#actedAt === undefined) this.#actedAt = real();
    });
  }

  /** The spec itself sits through what comes during a script or a page load. */
  running(own: Promise<unknown>): void {
    this.#commands++;
    const earlier = new Set(this.#events);
    whenEnded(own, () => {
      this.#events = this.#events.filter((event) => earlier.has(event));
      if (this.#events.length === 0) this.#actedAt = real();
    });
  }

  /** `own` is the driver's promise for a wait that was called on `target`. */
  waiting(target: Untyped, method: string, args: Untyped[], own: Promise<unknown>, step: unknown): Promise<unknown> {
    const wanted = this.#wantedBy(target, method, args);
    if (!wanted) {
      const command = this.#commands;
      whenEnded(own, () => command === this.#commands && this.#pass(this.#endOf(method, args[0])));
      return own;
    }
    const idle = real() - this.resumedAt();
    const missed = this.#events.filter(({ delay }) => delay + NEXT_ACTION > idle && (delay > 0 || step === this.#step));
    const command = this.#commands;
    const answer = async (): Promise<unknown> => {
      const hasOwn = own.then(
        () => true,
        () => false,
      );
      if (!(await Promise.race([hasOwn, sleep(NEXT_ACTION)])) && command === this.#commands)
        for (const event of missed)
          if (event.name === wanted.name && (await wanted.fits(event.value))) {
            this.#pass(this.#events.indexOf(event));
            return method === 'waitForNavigation' ? pageResponse(missed, event.value) : event.value;
          }
      const value = await own;
      // A navigation's answer is a response, and no event that comes with it is news.
      const index = this.#events.findLastIndex((event) => event.name === wanted.name && event.value === value);
      this.#pass(index >= 0 ? index : this.#events.findLastIndex(({ name }) => name === wanted.name));
      return value;
    };
    return answer();
  }

  /** The last event that a spec is past, once it has waited for a state of the page. */
  #endOf(method: string, state: unknown): number {
    if (method === 'waitForTimeout') return -1;
    const isForLoad = method === 'waitForURL' || (method === 'waitForLoadState' && state !== 'networkidle');
    return this.#events.findLastIndex(({ name }) => !isForLoad || name === 'load' || name === 'framenavigated');
  }

  /** A spec that has had an event is past it, and past all that came before. */
  #pass(index: number): void {
    this.#events.splice(0, index + 1);
  }

  #wantedBy(
    target: Untyped,
    method: string,
    [first, second]: Untyped[],
  ): { name: string; fits(value: Untyped): unknown } | undefined {
    if (method === 'waitForRequest' || method === 'waitForResponse')
      return {
        name: method === 'waitForRequest' ? 'request' : 'response',
        fits: typeof first === 'function' ? first : (value) => fitsUrl(first, value.url()),
      };
    if (method === 'waitForNavigation') {
      const frame = target.mainFrame?.() ?? target;
      return { name: 'framenavigated', fits: (value) => value === frame && fitsUrl(first?.url, frame.url()) };
    }
    if (method !== 'waitForEvent') return undefined;
    // To its context, a page's pop-up is a new page.
    const name = target !== this.page && first === 'page' ? 'popup' : first;
    return { name, fits: typeof second === 'function' ? second : (second?.predicate ?? (() => true)) };
  }
}

function whenEnded(promise: Promise<unknown>, callback: () => unknown): void {
  promise.then(callback, callback);
}

function pageResponse(events: PageEvent[], frame: Untyped): unknown {
  const isOfFrame = (response: Untyped): boolean =>
    response.request().isNavigationRequest() && response.frame() === frame;
  return events.findLast(({ name, value }) => name === 'response' && isOfFrame(value))?.value ?? null;
}

function fitsUrl(wanted: Untyped, url: string): boolean {
  if (wanted === undefined) return true;
  if (typeof wanted === 'function') return wanted(new URL(url));
  const [source, flags] = patternOf(wanted);
  // A text may be relative to the context's base URL.
  return new RegExp(isRegExp(wanted) ? source : `${source}$`, flags).test(url);
}
