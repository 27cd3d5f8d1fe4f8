import type { Scope } from '../engine/scope.js';
import { isFaked } from '../platform/clock.js';
import { lookUp, replaceConstructor, wrapAccessor, wrapMethod } from '../platform/wrap.js';

const EXPIRES = /;\s*expires\s*=([^;]*)/i;
const DAY = 86_400_000;

interface Instant {
  add(duration: { milliseconds: number }): Instant;
  toZonedDateTimeISO(zone: unknown): Record<string, () => unknown>;
}

/** Gives the page its date, which jumps and `clock` move, in each way that it can ask for it. */
export function shiftDates(scope: Scope): void {
  const { clock } = scope.engine;
  shiftCookies(scope);
  if (isFaked('Date')) return;
  const NativeDate = Date;
  const nativeNow = Date.now;
  const now = (): number => nativeNow() + clock.dateOffset;

  wrapMethod(Date, 'now', now);
  replaceConstructor('Date', {
    construct: (target, args, newTarget): object => Reflect.construct(target, args.length ? args : [now()], newTarget),
    apply: (): string => new NativeDate(now()).toString(),
  });

  const { prototype } = Intl.DateTimeFormat;
  const formats = new WeakMap<object, unknown>();
  wrapAccessor(prototype, 'format', 'get', (call, self) => {
    const format = call() as (date: unknown) => string;
    if (!formats.has(self)) formats.set(self, (date: unknown = now()) => format(date));
    return formats.get(self);
  });
  wrapMethod(prototype, 'formatToParts', (call, _self, args) => {
    if (args[0] === undefined) args[0] = now();
    return call();
  });

  const temporal = lookUp('Temporal.Now') as { instant(): Instant; timeZoneId(): string } | undefined;
  if (!temporal) return;
  wrapMethod(temporal, 'instant', (call) => (call() as Instant).add({ milliseconds: clock.dateOffset }));
  const { instant, timeZoneId } = temporal;
  const zoned = (zone: unknown = timeZoneId()): Record<string, () => unknown> => instant().toZonedDateTimeISO(zone);
  wrapMethod(temporal, 'zonedDateTimeISO', (_call, _self, [zone]) => zoned(zone));
  for (const part of ['DateTime', 'Date', 'Time'])
    wrapMethod(temporal, `plain${part}ISO`, (_call, _self, [zone]) => zoned(zone)[`toPlain${part}`]?.());
}

/** The browser expires a cookie by the real date. */
function shiftCookies(scope: Scope): void {
  const { clock } = scope.engine;
  const NativeDate = Date;
  wrapAccessor(Document.prototype, 'cookie', 'set', (call, _self, args) => {
    scope.hasSetCookie = true;
    if (typeof args[0] !== 'string') return call();
    const date = NativeDate.parse(EXPIRES.exec(args[0])?.[1] ?? '') - clock.dateOffset;
    const life = 1000 * Number(/;\s*max-age=(\d+)/i.exec(args[0])?.[1]) || date - clock.realDate();
    if (life > 0 && life < scope.config.timeout) scope.ledger.peers.told();
    // The start of 1970 is how a cookie is deleted.
    if (clock.dateOffset !== 0 && date + clock.dateOffset > DAY)
      args[0] = args[0].replace(EXPIRES, `; expires=${new NativeDate(date).toUTCString()}`);
    return call();
  });
  wrapMethod(lookUp('CookieStore.prototype'), 'set', (call, _self, args) => {
    scope.hasSetCookie = true;
    if (args[0]?.expires) args[0] = { ...args[0], expires: args[0].expires - clock.dateOffset };
    return call();
  });
}
