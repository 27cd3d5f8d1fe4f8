import { OWN_PATH } from '../../../core/protocol/index.js';
import { nativeThen } from './natives.js';
import { NextFrame } from './next-frame.js';

/** How many microtasks a shared task waits for company: enough for a quick step to reach its settle. */
const SHARING = 8;
const resolved = Promise.resolve();

interface PlaywrightClock {
  /** What it has replaced. */
  builtins?: Record<string, never>;
  controller: { now(): number };
}

export function playwrightClock(): PlaywrightClock | undefined {
  return Reflect.get(window, '__pwClock') as PlaywrightClock | undefined;
}

/** Unless it is paused, Playwright's clock runs its timers in real time. */
export function isPaused({ controller }: PlaywrightClock): boolean {
  // In a new page, it takes on its state when it is first asked.
  controller.now();
  return !Reflect.get(controller, '_realTime');
}

/** A driver's fake clock can come even before the probe. WebdriverIO's is Sinon's, which keeps what it replaces. */
export function native<Name extends keyof typeof globalThis & string>(name: Name): (typeof globalThis)[Name] {
  const sinon = Reflect.get(window.setTimeout, 'clock') as Record<string, never> | undefined;
  return playwrightClock()?.builtins?.[name] ?? sinon?.[`_${name}`] ?? globalThis[name];
}

export function isFaked(name: string): boolean {
  return playwrightClock() !== undefined || Object.hasOwn(Reflect.get(window, name) ?? {}, 'clock');
}

/** The browser's own timers and clocks, saved before a test or an app can fake them. */
export class Clock {
  /** How far jumps have moved the page's time ahead of real time. */
  offset = 0;
  /** The same for the page's date. A new page may start again from the real date. */
  lead = 0;
  /** How far the spec has set the date from the real one, if it has. */
  dateShift: number | undefined;
  readonly real = native('performance').now.bind(native('performance'));
  readonly realDate = native('Date').now;
  readonly setTimeout: (callback: () => void, delay: number) => number = native('setTimeout').bind(window);
  readonly clearTimeout: (id: number) => void = native('clearTimeout').bind(window);
  readonly microtask = native('queueMicrotask').bind(window);
  readonly #nextFrame: NextFrame;
  readonly #post: () => void;
  readonly #tasks: Array<() => void> = [];
  #sharedCallback: (() => void) | undefined;
  readonly #epoch = native('Date').now() - native('performance').now();
  readonly #lateNavigation = !('navigation' in window);
  readonly #askBrowser = navigator.permissions?.query.bind(navigator.permissions, { name: 'geolocation' });
  readonly #askHost = fetch.bind(window, `${location.origin}${OWN_PATH}reset`, { method: 'HEAD', cache: 'no-store' });

  constructor(frameWaitLimit: number) {
    this.#nextFrame = new NextFrame(window, native('requestAnimationFrame'), this, frameWaitLimit);
    const { port1, port2 } = new MessageChannel();
    port1.addEventListener('message', () => this.#tasks.shift()?.());
    port1.start();
    this.#post = port2.postMessage.bind(port2, 0);
  }

  now(): number {
    return this.real() + this.offset;
  }

  /** How far the page's date is from the real one. */
  get dateOffset(): number {
    return Math.round((this.dateShift ?? 0) + this.lead);
  }

  /** Real time as milliseconds since the epoch. */
  date(real: number): number {
    return this.#epoch + real;
  }

  /** Runs `callback` in a new task, with no timer's minimum delay. */
  task(callback: () => void): void {
    const sharedCallback = this.#sharedCallback;
    this.#sharedCallback = undefined;
    this.#tasks.push(() => {
      sharedCallback?.();
      callback();
    });
    this.#post();
  }

  /** The same, but it shares a task that is asked for just after. A task costs a tenth of a quick step. */
  sharedTask(callback: () => void): void {
    if (this.#sharedCallback) return this.task(callback);
    this.#sharedCallback = callback;
    let left = SHARING;
    const countDown = (): void => {
      if (this.#sharedCallback !== callback) return;
      if (--left > 0) nativeThen.call(resolved, countDown);
      else this.task(() => {});
    };
    nativeThen.call(resolved, countDown);
  }

  /** Lets the tasks that are already queued run. */
  async turn(): Promise<void> {
    if (!this.#lateNavigation) return new Promise((resolve) => this.task(resolve));
    // Without the Navigation API, a navigation shows itself only after a zero timer and the browser process's consent.
    // That process answers in order, so any question to it comes back after that consent.
    await new Promise<void>((resolve) => this.setTimeout(resolve, 0));
    await this.#askBrowser?.().catch(() => undefined);
    if (this.#nextFrame.view === window) return;
    // The consent to take a top window to another site can come later, so a trip through the network goes between.
    await this.#askHost().catch(() => undefined);
    await this.#askBrowser?.().catch(() => undefined);
  }

  /** Names the window whose frames count. */
  watch(view: Window): void {
    this.#nextFrame.watch(view);
  }

  /** Waits for a rendered frame, and for the observers' tasks that rendering queues. */
  async frame(): Promise<void> {
    await new Promise<void>((resolve) => this.#nextFrame.wait(() => this.task(resolve)));
    await this.turn();
  }
}
