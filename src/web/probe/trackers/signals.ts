import type { Scope } from '../engine/scope.js';
import { afterwards, wrapAccessor, wrapInherited, wrapMethod } from '../platform/wrap.js';
import { judgeTimer } from '../rules/durations.js';
import type { Work } from '../work/work.js';

/** `AbortSignal.timeout()` is a timer while the app listens to it. One that only guards a request is not waited for. */
export function trackSignals(scope: Scope): void {
  const { ledger, config, engine } = scope;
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
    const delay = Math.max(Math.round(timeout.due - engine.clock.real()), 0);
    const label = `AbortSignal.timeout(), ${delay} ms`;
    timeout.work = scope.start({ kind: 'timer', label, delay, skip: judgeTimer(delay, config) });
  };

  wrapMethod(
    AbortSignal,
    'timeout',
    afterwards((_self, [delay], signal) => mark(signal, engine.clock.real() + Number(delay))),
  );
  wrapMethod(
    AbortSignal,
    'any',
    afterwards((_self, [sources], signal) => {
      const dues = Array.isArray(sources) ? sources.flatMap((source) => timeouts.get(source)?.due ?? []) : [];
      if (dues.length > 0) mark(signal, Math.min(...dues));
    }),
  );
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
  wrapAccessor(
    prototype,
    'onabort',
    'set',
    afterwards((signal, [handler]) => count(signal, handler ? 1 : -1)),
  );
}
