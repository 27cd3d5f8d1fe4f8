import type { Timer } from '../engine/schedule.js';
import { native } from '../platform/clock.js';
import type { Scope } from '../engine/scope.js';
import { afterAccessor, afterMethod, afterwards, wrapInherited, wrapMethod } from '../platform/wrap.js';
import { judgeTimer } from '../rules/durations.js';
import type { Work } from '../work/work.js';

/** `AbortSignal.timeout()` is a timer while the app listens to it. One that only guards a request is not waited for. */
export function trackSignals(scope: Scope): void {
  const { ledger, config, engine } = scope;
  const { clock, schedule } = engine;
  const setNative = native('setTimeout').bind(window);
  const clearNative = native('clearTimeout').bind(window);
  const NativeController = AbortController;
  const timeouts = new WeakMap<AbortSignal, { due: number; listeners: number; work?: Work }>();

  const mark = (signal: AbortSignal, due: number): void => {
    timeouts.set(signal, { due, listeners: 0 });
    scope.listen(signal, 'abort', (event) => {
      const work = timeouts.get(signal)?.work;
      if (work) ledger.finish(work, event);
    });
  };
  const count = (signal: AbortSignal, change: number): void => {
    const timeout = timeouts.get(signal);
    if (!timeout || signal.aborted) return;
    timeout.listeners += change;
    if (timeout.listeners <= 0 && timeout.work) ledger.end(timeout.work);
    if (timeout.listeners <= 0 || (timeout.work && timeout.work.realEnd === undefined)) return;
    const delay = Math.max(Math.round(timeout.due - clock.now()), 0);
    const label = `AbortSignal.timeout(), ${delay} ms`;
    timeout.work = scope.start({ kind: 'timer', label, delay, isTimed: true, skip: judgeTimer(delay, config) });
  };

  wrapMethod(AbortSignal, 'timeout', (call, _self, [delay]) => {
    // The browser's own checks the argument, but would not follow a jump.
    call();
    const controller = new NativeController();
    let id = 0;
    const run = (): void => {
      clearNative(id);
      schedule.timers.delete(timer);
      controller.abort(new DOMException('signal timed out', 'TimeoutError'));
    };
    const arm = (milliseconds: number): void => {
      clearNative(id);
      id = setNative(() => schedule.isStale || run(), Math.min(milliseconds, 2 ** 31 - 1));
    };
    const timer: Timer = { due: clock.now() + Number(delay), owner: scope, run, arm };
    arm(Number(delay));
    schedule.add(timer);
    mark(controller.signal, timer.due);
    return controller.signal;
  });
  afterMethod(AbortSignal, 'any', (_self, [sources], signal) => {
    const dues = Array.isArray(sources) ? sources.flatMap((source) => timeouts.get(source)?.due ?? []) : [];
    if (dues.length > 0) mark(signal, Math.min(...dues));
  });
  const { prototype } = AbortSignal;
  wrapInherited(
    prototype,
    'addEventListener',
    afterwards((signal) => count(signal, 1)),
  );
  wrapInherited(
    prototype,
    'removeEventListener',
    afterwards((signal) => count(signal, -1)),
  );
  afterAccessor(prototype, 'onabort', 'set', (signal, [handler]) => count(signal, handler ? 1 : -1));
}
