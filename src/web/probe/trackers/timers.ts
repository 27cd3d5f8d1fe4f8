import { hash } from '../../../core/text/hash.js';
import { isFaked } from '../platform/clock.js';
import { afterwards, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import { judgeInterval, judgeTimer } from '../rules/durations.js';
import { mayBeTimer } from '../rules/intervals.js';
import type { Work } from '../work/work.js';

type Callback = (...args: unknown[]) => unknown;

/** A piece of work, and how many timers it still stands for: one, or the rest of a storm. */
interface Share {
  work: Work;
  left: number;
}

interface Timer {
  share: Share;
  /** The browser's id, which fast-forward changes when it sets the timer again. */
  nativeId: number;

  hasTicked: boolean;
}

const NO_ARGUMENTS: unknown[] = [];

export function trackTimers(scope: Scope): void {
  if (!isFaked('setTimeout')) trackTimeouts(scope);
  trackCallbacks(scope, 'requestAnimationFrame', 'cancelAnimationFrame', 'frame');
  trackCallbacks(scope, 'requestIdleCallback', 'cancelIdleCallback', 'task');
}

function trackTimeouts(scope: Scope): void {
  const { ledger, config, engine } = scope;
  const timers = new Map<unknown, Timer>();
  const setNative = window.setTimeout.bind(window);
  const clearNative = window.clearTimeout.bind(window);
  const stretch = jitter(scope);

  const start = (repeats: boolean, delay: number, callback: object | undefined): Work =>
    scope.start(
      repeats
        ? {
            kind: 'interval',
            label: `every ${delay} ms`,
            delay,
            skip: judgeInterval(delay, config),
            waitLimit: [delay > config.intervalLimit ? Infinity : config.loopLimit, 'loop'],
          }
        : { kind: 'timer', label: `${delay} ms`, delay, callback, skip: judgeTimer(delay, config) },
    );

  let last: Share | undefined;

  const mayJoin = (share: Share, delay: number, callback: object): boolean =>
    share.left > 0 && !config.fastForward && ledger.sites.isStorm(share.work.site, callback, delay);
  const shareOf = (repeats: boolean, delay: number, callback: object | undefined): Share => {
    if (!last || repeats || !callback || !mayJoin(last, delay, callback))
      last = { work: start(repeats, delay, callback), left: 0 };
    last.left++;
    return last;
  };

  for (const repeats of [false, true]) {
    wrapMethod(window, repeats ? 'setInterval' : 'setTimeout', (call, _self, args) => {
      const callback: unknown = args[0];
      const asked = Math.max(args[1] | 0, 0);
      const rest = args.length > 2 ? args.slice(2) : NO_ARGUMENTS;
      const delay = stretch(asked);
      const isCode = typeof callback !== 'function';
      const arm = (milliseconds: number): void => {
        clearNative(timer.nativeId);
        timer.nativeId = setNative(fire, Math.max(Math.ceil(milliseconds), 0));
      };
      const fire = (): void => {
        const isFirst = !timer.hasTicked;
        timer.hasTicked = true;
        ledger.enter(work);
        if (!repeats) {
          timers.delete(id);
          if (--share.left === 0) ledger.end(work);
        } else {
          work.loopStart ??= work.start;
          if (work.due !== undefined) {
            work.due = engine.clock.now() + delay;
            arm(delay);
          }
        }

        try {
          if (!isCode) Reflect.apply(callback as Callback, window, rest);
        } finally {
          if (isFirst && timers.has(id) && !work.forced && mayBeTimer(work, config))
            ledger.skipWithChildren(work, 'slow-interval');
        }
      };
      if (!isCode) {
        args[0] = fire;
        args[1] = delay;
      }
      const id = call() as number;
      const share = shareOf(repeats, asked, isCode ? undefined : callback);
      const { work } = share;
      // Code in a string runs natively, under the page's own policy. A twin timer tells when it has.
      const timer: Timer = {
        share,
        nativeId: isCode ? setNative(fire, asked) : id,

        hasTicked: false,
      };
      timers.set(id, timer);

      if (config.fastForward && !isCode) {
        work.due = work.start + delay;
        work.advance = (): void => arm((work.due ?? 0) - engine.clock.now());
      }
      return id;
    });
  }

  // Either function cancels either kind of timer.
  wrapMethod(
    window,
    'clearTimeout clearInterval',
    afterwards((_self, [id]) => {
      const timer = timers.get(id | 0);
      if (!timer) return;
      timers.delete(id | 0);
      clearNative(timer.nativeId);

      if (--timer.share.left === 0) ledger.end(timer.share.work);
    }),
  );
}

/** A browser may delay a timer, but never past one that was set later with a delay as long: so longer stays longer. */
function jitter({ config }: Scope): (delay: number) => number {
  if (!config.jitter) return (delay) => delay;
  const { seed, max } = config.jitter;
  const share = hash(`${seed} ${location.pathname} share`) / 2;
  const lag = (hash(`${seed} ${location.pathname} lag`) * max) / 10;
  return (delay) => Math.min(delay + Math.round(Math.min(lag + delay * share, max)), 2 ** 31 - 1);
}

function trackCallbacks(scope: Scope, request: string, cancel: string, kind: 'frame' | 'task'): void {
  const { ledger, config, engine } = scope;
  if (isFaked(request)) return;
  const waiting = new Map<unknown, Work>();
  /** After real input, headless Chrome can find no idle time until it has rendered another frame. */
  const nudge = (work: Work): void => {
    const again = async (): Promise<void> => {
      if (!ledger.pending.has(work)) return;
      await engine.clock.frame();
      nudge(work);
    };
    engine.clock.setTimeout(again, 20);
  };

  wrapMethod(window, request, (call, _self, args) => {
    const callback = args[0] as Callback;
    if (typeof callback !== 'function') return call();
    args[0] = (time: unknown): void => {
      waiting.delete(id);
      ledger.finish(work);
      callback(typeof time === 'number' ? time + engine.clock.offset : time);
    };
    const id: unknown = call();
    // A hidden window gets no frames, and a busy one no idle time.
    const work = scope.start({ kind, label: request, waitLimit: [Math.max(config.loopLimit, 1000), 'stalled'] });
    waiting.set(id, work);
    if (kind === 'task') nudge(work);
    return id;
  });

  wrapMethod(
    window,
    cancel,
    afterwards((_self, [id]) => {
      const work = waiting.get(id | 0);
      waiting.delete(id | 0);
      if (work) ledger.end(work);
    }),
  );
}
