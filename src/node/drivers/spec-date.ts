/**
 * A Node spec may compare a time stamp of the page with its own date, so that date follows the page's jumps. Only the
 * running step's own code gets it. Mocha, and a server in this process, keep the real date.
 */
import { specHooks } from './spec-code.js';

let isInstalled = false;

/** A run in which time never jumps keeps Node's own `Date`. So does one with a fake. */
export function installSpecDate(): void {
  if (isInstalled || 'clock' in Date) return;
  isInstalled = true;
  const NativeDate = Date;
  const nativeNow = Date.now;
  const now = (): number => nativeNow() + (specHooks()?.lead ?? 0);
  globalThis.Date = new Proxy(NativeDate, {
    construct: (target, args, newTarget): object => Reflect.construct(target, args.length ? args : [now()], newTarget),
    get: (target, name): unknown => (name === 'now' && target.now === nativeNow ? now : Reflect.get(target, name)),
  });
  NativeDate.prototype.constructor = Date;
}
