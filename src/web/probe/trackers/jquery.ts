import { describeElement, isElement } from '../../../core/text/inspect.js';
import { wrapMethod } from '../platform/wrap.js';
import { judgeAnimation } from '../rules/durations.js';
import type { Scope } from '../engine/scope.js';

interface Tick {
  (): unknown;
  elem: unknown;
  anim?: { duration: number; props: object };
}

interface Effects {
  fx?: { timer(tick: Tick): void };
  timers: Tick[];
  queue(target: unknown): unknown[];
}

/**
 * jQuery runs all of a page's animations from one loop, so a long queue of them looks endless, and a step's own hides
 * behind one that is. Where jQuery is a global, each animation is work of its own.
 */
export function trackJQuery(scope: Scope): void {
  const { ledger, config } = scope;
  const { setTimeout: realTimer } = window;
  const patched = new WeakSet<object>();

  const track = (jQuery: Effects, tick: Tick, { duration, props }: NonNullable<Tick['anim']>): Tick => {
    const element = isElement(tick.elem) ? (tick.elem as Element) : undefined;
    const work = scope.start({
      kind: 'animation',
      label: `by jQuery (${duration} ms)`,
      element,
      // A queue that grows shorter is no loop.
      key: `${Object.keys(props)} ${element ? describeElement(element) : ''} ${jQuery.queue(tick.elem).length}`,
      delay: duration,
      isTimed: true,
      skip: judgeAnimation(duration, config),
      waitLimit: [duration + config.replyLimit, 'stalled'],
      over: () => !jQuery.timers.includes(ours),
    });
    let isFirst = true;
    const ours = Object.assign(() => {
      // jQuery makes the first call at once, inside the code that started the animation.
      if (!isFirst) ledger.enter(work);
      isFirst = false;
      const left = tick();
      if (!left) ledger.end(work);
      return left;
    }, tick);
    return ours;
  };

  const look = (): void => {
    const jQuery = Object.getOwnPropertyDescriptor(window, 'jQuery')?.value as Effects | undefined;
    if (!jQuery?.fx || patched.has(jQuery.fx)) return;
    patched.add(jQuery.fx);
    wrapMethod(jQuery.fx, 'timer', (call, _self, args) => {
      const [tick] = args as [Tick];
      // Under fake timers, an animation moves only when the test says so.
      if (tick.anim?.duration && window.setTimeout === realTimer) args[0] = track(jQuery, tick, tick.anim);
      return call();
    });
  };
  scope.on('document', 'DOMContentLoaded', look);
  scope.onSweep(look);
}
