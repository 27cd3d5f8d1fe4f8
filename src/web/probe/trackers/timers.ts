import { hash } from '../../../core/text/hash.js';
import type { Timer } from '../engine/schedule.js';
import type { Scope } from '../engine/scope.js';
import { isFaked, isPaused, native, playwrightClock } from '../platform/clock.js';
import { afterMethod, wrapMethod } from '../platform/wrap.js';
import { judgeInterval, judgeTimer } from '../rules/durations.js';
import { mayBeTimer } from '../rules/intervals.js';
import { isDrivers } from '../work/call-site.js';
import type { Work } from '../work/work.js';

/** A piece of work, and how many timers it still stands for: one, or the rest of a storm. */
interface Share {
  work: Work;
  left: number;
}

interface PageTimer extends Timer {
  share: Share;
  /** The browser's id, which changes when the timer is set anew. */
  nativeId: number;
}

/** What a browser makes of a shorter delay, in a chain of timers. */
const LEAST_NESTED = 4;
const NO_ARGUMENTS: unknown[] = [];

/** `setTimeout` and `setInterval`. */
export function trackTimers(scope: Scope): void {
  const driverClock = playwrightClock();
  if (driverClock) scope.keepsRealTime = true;
  else if (isFaked('setTimeout')) return;
  /** Only the spec can bring the timers of a paused clock. */
  const over = driverClock && ((): boolean => isPaused(driverClock));
  const { ledger, config, engine } = scope;
  const { schedule, clock } = engine;
  const timers = new Map<unknown, PageTimer>();
  const setNative = window.setTimeout.bind(window);
  const clearNative = window.clearTimeout.bind(window);
  // This window's, so that the timer's code has its URL, and its errors are reported here.
  const microtask = native('queueMicrotask').bind(window);
  const stretch = jitter(scope);

  /** Playwright's clock may come after the probe. It then ticks on these timers, and the app has the clock's. */
  let hasMovedOn = false;
  const isReplaced = (): boolean => {
    if (driverClock || !playwrightClock()) return false;
    if (!hasMovedOn) trackTimers(scope);
    hasMovedOn = true;
    return true;
  };

  const start = (repeats: boolean, delay: number, callback: object | undefined): Work => {
    const isTimed = callback !== undefined;
    if (!repeats)
      return scope.start({
        kind: 'timer',
        label: `${delay} ms`,
        delay,
        callback,
        isTimed,
        over,
        skip: judgeTimer(delay, config),
      });
    return scope.start({
      kind: 'interval',
      label: `every ${delay} ms`,
      delay,
      isTimed,
      over,
      skip: judgeInterval(delay, config),
      waitLimit: [delay > config.intervalLimit ? Infinity : config.loopLimit, 'loop'],
    });
  };
  let last: Share | undefined;
  const shareOf = (repeats: boolean, delay: number, callback: object | undefined): Share => {
    if (!last?.left || repeats || !callback || !ledger.sites.isStorm(last.work.site, callback, delay))
      last = { work: start(repeats, delay, callback), left: 0 };
    last.left++;
    return last;
  };

  const end = (id: number, timer: PageTimer): void => {
    timers.delete(id);
    schedule.timers.delete(timer);
    if (--timer.share.left === 0) ledger.end(timer.share.work);
  };

  for (const repeats of [false, true]) {
    wrapMethod(window, repeats ? 'setInterval' : 'setTimeout', (call, _self, args) => {
      if (over?.() || isReplaced()) return call();
      const callback: unknown = args[0];
      const asked = Math.max(args[1] | 0, 0);
      const rest = args.length > 2 ? args.slice(2) : NO_ARGUMENTS;
      const delay = stretch(asked);
      const isCode = typeof callback !== 'function';
      const fire = (): void => {
        ledger.enter(work);
        if (repeats) {
          work.loopStart ??= work.start;
          timer.due = Math.max(timer.due + Math.max(delay, LEAST_NESTED), clock.now() + 1);
          if (timer.nativeId !== id) timer.arm(Math.ceil(timer.due - clock.now()));
        } else end(id, timer);
        try {
          if (!isCode) Reflect.apply(callback as () => void, window, rest);
        } finally {
          if (timers.has(id) && !work.forced && mayBeTimer(work, config))
            ledger.skipWithChildren(work, 'slow-interval');
        }
      };
      const onTime = (): void => {
        if (!schedule.isStale || !schedule.timers.has(timer)) fire();
      };
      if (!isCode) args.splice(0, 2, onTime, delay);
      const id = call() as number;
      const share = shareOf(repeats, asked, isCode ? undefined : callback);
      const { work } = share;
      const timer: PageTimer = {
        due: clock.now() + (work.recurs ? Math.max(delay, LEAST_NESTED) : delay),
        owner: scope,
        share,
        // Code in a string runs natively, under the page's own policy. A twin timer tells when it has.
        nativeId: isCode ? setNative(fire, asked) : id,
        arm(milliseconds) {
          clearNative(timer.nativeId);
          timer.nativeId = setNative(onTime, milliseconds);
        },
        run() {
          if (!repeats) clearNative(timer.nativeId);
          microtask(() => timers.has(id) && fire());
        },
      };
      timers.set(id, timer);
      const isOfDriver = !engine.hasTests && work.spec.skip && isDrivers(work.site.stack);
      if (!isCode && !isOfDriver) schedule.add(timer);
      return id;
    });
  }

  // Either function cancels either kind of timer.
  afterMethod(window, 'clearTimeout clearInterval', (_self, [id]) => {
    const timer = timers.get(id | 0);
    if (!timer) return;
    clearNative(timer.nativeId);
    end(id | 0, timer);
  });
}

/** A browser may delay a timer, but never past one that was set later with a delay as long: so longer stays longer. */
function jitter({ config }: Scope): (delay: number) => number {
  if (!config.jitter) return (delay) => delay;
  const { seed, max } = config.jitter;
  const share = hash(`${seed} ${location.pathname} share`) / 2;
  const lag = (hash(`${seed} ${location.pathname} lag`) * max) / 10;
  return (delay) => Math.min(delay + Math.round(Math.min(lag + delay * share, max)), 2 ** 31 - 1);
}
