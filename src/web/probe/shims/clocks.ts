import { wrapAccessor, wrapMethod, replaceConstructor } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';

/** Moves the page's clocks along with fast-forward. */
export function shiftClocks({ config, engine: { clock } }: Scope): void {
  if (!config.fastForward) return;
  const NativeDate = Date;
  const nativeNow = Date.now;
  const now = (): number => nativeNow() + Math.round(clock.offset);

  wrapMethod(Date, 'now', now);
  wrapMethod(Performance.prototype, 'now', (call) => call() + clock.offset);
  wrapAccessor(Event.prototype, 'timeStamp', 'get', (call) => call() + clock.offset);
  replaceConstructor('Date', {
    construct: (target, args, newTarget): object => Reflect.construct(target, args.length ? args : [now()], newTarget),
    apply: (): string => new NativeDate(now()).toString(),
  });
}
