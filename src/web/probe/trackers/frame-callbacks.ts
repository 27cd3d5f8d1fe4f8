import type { Timer } from '../engine/schedule.js';
import type { Scope } from '../engine/scope.js';
import { isFaked, native } from '../platform/clock.js';
import { afterMethod, wrapMethod } from '../platform/wrap.js';
import type { Work, WorkSpec } from '../work/work.js';

const FRAME = 1000 / 60;

/** `requestAnimationFrame` and `requestIdleCallback`. */
export function trackFrameCallbacks(scope: Scope): void {
  // A hidden window gets no frames, and a busy one no idle time.
  const waitLimit: WorkSpec['waitLimit'] = [Math.max(scope.config.loopLimit, 1000), 'stalled'];
  if (!isFaked('requestAnimationFrame')) trackAnimationFrames(scope, waitLimit);
  if (!isFaked('requestIdleCallback')) trackIdleCallbacks(scope, waitLimit);
}

/** A jump runs the callbacks of each frame on its way, so a loop that counts frames or caps its steps ends as it would. */
function trackAnimationFrames(scope: Scope, waitLimit: WorkSpec['waitLimit']): void {
  const { ledger, engine } = scope;
  const { clock, schedule } = engine;
  const cancel = window.cancelAnimationFrame.bind(window);
  const microtask = native('queueMicrotask').bind(window);
  const { offset: base } = clock;
  const origin = clock.real() - native('performance').now();
  const waiting = new Map<unknown, [Work, Timer]>();
  /** When the last frame was, on the page's clock, and when the next will be. */
  let last = -Infinity;
  let next = -Infinity;
  const forget = (id: number): Work | undefined => {
    const [work, timer] = waiting.get(id) ?? [];
    waiting.delete(id);
    if (timer) schedule.timers.delete(timer);
    return work;
  };

  wrapMethod(window, 'requestAnimationFrame', (call, _self, args) => {
    const callback = args[0] as FrameRequestCallback;
    if (typeof callback !== 'function') return call();
    const fire = (at: number): void => {
      if (!forget(id)) return;
      last = Math.max(last, at);
      ledger.finish(work);
      callback(last - origin - base);
    };
    args[0] = (time: number): void => {
      const at = time + origin + clock.offset;
      // A real frame may have begun before the last one that a jump has run.
      fire(at < last ? Math.min(due, clock.now()) : at);
    };
    const id = call() as number;
    const work = scope.start({ kind: 'frame', label: 'requestAnimationFrame', isTimed: true, waitLimit });
    if (waiting.size === 0 || next < last + FRAME / 2) next = Math.max(last + FRAME, clock.now());
    const due = next;
    const run = (): void => {
      cancel(id);
      microtask(() => fire(due));
    };
    const timer: Timer = { due, owner: scope, isFrame: true, run, arm() {} };
    waiting.set(id, [work, timer]);
    schedule.add(timer);
    return id;
  });
  afterMethod(window, 'cancelAnimationFrame', (_self, [id]) => {
    const work = forget(id | 0);
    if (work) ledger.end(work);
  });
}

function trackIdleCallbacks(scope: Scope, waitLimit: WorkSpec['waitLimit']): void {
  const { ledger, engine } = scope;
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

  wrapMethod(window, 'requestIdleCallback', (call, _self, args) => {
    const callback = args[0] as IdleRequestCallback;
    if (typeof callback !== 'function') return call();
    args[0] = (deadline: IdleDeadline): void => {
      waiting.delete(id);
      ledger.finish(work);
      callback(deadline);
    };
    const id: unknown = call();
    const work = scope.start({ kind: 'task', label: 'requestIdleCallback', waitLimit });
    waiting.set(id, work);
    nudge(work);
    return id;
  });
  afterMethod(window, 'cancelIdleCallback', (_self, [id]) => {
    const work = waiting.get(id | 0);
    waiting.delete(id | 0);
    if (work) ledger.end(work);
  });
}
