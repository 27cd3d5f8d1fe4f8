import type { Scope } from '../engine/scope.js';
import { native } from '../platform/clock.js';
import { wrapAccessor, wrapMethod } from '../platform/wrap.js';

/** An event that is older than this many jumps when it is first read gets a stamp that is too late. */
const MAX_JUMPS = 1000;
const MAX_TRIES = 50_000;

/** Moves the clocks that count from a page's start along with each jump. */
export function shiftClocks(scope: Scope): void {
  const { clock, schedule } = scope.engine;
  const { offset: base } = clock;
  const shift = (): number => clock.offset - base;
  const nativeNow = native('performance').now.bind(native('performance'));
  const now = (): number => nativeNow() + shift();

  wrapMethod(Performance.prototype, 'now', (call) => call() + shift());
  wrapAccessor(
    Performance.prototype,
    'timeOrigin',
    'get',
    (call) => call() + Math.round(clock.dateOffset - Math.round(shift())),
  );
  wrapMethod(Performance.prototype, 'mark', (call, _self, args) => {
    if (shift() !== 0 && args.length > 0) args[1] = { startTime: now(), ...args[1] };
    return call();
  });
  wrapMethod(Performance.prototype, 'measure', (call, _self, args) => {
    const options = args[1] && typeof args[1] === 'object' ? args[1] : { start: args[1] };
    const endsNow = args[2] === undefined && options.end === undefined && options.duration === undefined;
    if (shift() !== 0 && args.length > 0 && endsNow) args[1] = { ...options, end: now() };
    return call();
  });

  const shifted = (time: unknown, by: number): unknown => (typeof time === 'number' ? time + by : time);
  wrapAccessor(AnimationTimeline.prototype, 'currentTime', 'get', (call) => shifted(call(), shift()));
  wrapAccessor(Animation.prototype, 'startTime', 'get', (call) => shifted(call(), shift()));
  wrapAccessor(Animation.prototype, 'startTime', 'set', (call, _self, args) => {
    args[0] = shifted(args[0], -shift());
    return call();
  });

  // An event keeps the time at which it was made, also when it is read after a jump.
  const jumps: Array<{ at: number; before: number }> = [];
  const stamps = new WeakMap<Event, number>();
  schedule.followers.set(
    () => jumps.push({ at: nextTick(nativeNow), before: shift() }) > MAX_JUMPS && jumps.shift(),
    scope,
  );
  wrapAccessor<Event>(Event.prototype, 'timeStamp', 'get', (call, event) => {
    const real = call() as number;

    if (!stamps.has(event)) stamps.set(event, real + (jumps.find(({ at }) => real < at)?.before ?? shift()));
    return stamps.get(event);
  });
}

/** A coarse clock would give a jump and the events on both sides of it one time. Its step is at most a millisecond. */
function nextTick(now: () => number): number {
  const last = now();
  let next = last;
  // A clock that is faked, or made coarse for privacy, is not waited for.
  for (let tries = 0; next === last && tries < MAX_TRIES; tries++) next = now();
  return (last + next) / 2;
}
