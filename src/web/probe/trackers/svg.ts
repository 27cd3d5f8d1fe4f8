import type { Scope } from '../engine/scope.js';
import { afterMethod, lookUp } from '../platform/wrap.js';
import { judgeAnimation } from '../rules/durations.js';
import type { Work } from '../work/work.js';
import { domOf } from './dom.js';

/** SVG's own animations, which `getAnimations()` leaves out. */
export function trackSvg(scope: Scope): void {
  const { ledger, config } = scope;
  const dom = domOf(scope);
  const elements = new Set<SVGAnimationElement>();
  const running = new WeakMap<EventTarget, Work>();
  /** The work that put each one in the page or began it, which is no longer running when a sweep finds it. */
  const causes = new WeakMap<Element, Work | null>();

  const see = (element: SVGAnimationElement): void => {
    const { current } = ledger.causes;
    causes.set(element, typeof current === 'object' && (ledger.causes.sure || !current.skipped) ? current : null);
    elements.add(element);
    ledger.oweFrame();
  };
  for (const name of ['animate', 'animateMotion', 'animateTransform', 'set']) dom.onElement(name as 'a', see as never);
  afterMethod(lookUp('SVGAnimationElement.prototype'), 'beginElement beginElementAt', (element) => {
    see(element);
    ledger.touch();
  });
  dom.listen('endEvent repeatEvent', (event) => {
    const work = event.target && running.get(event.target);
    if (work) ledger.enter(work, event);
    // Another may begin where this one ends.
    for (const element of work ? elements : []) causes.set(element, work ?? null);
  });

  scope.onSweep(() => {
    for (const element of elements) {
      if (!element.isConnected) elements.delete(element);
      const known = running.get(element);
      const left = known && known.realEnd === undefined ? 0 : timeLeft(element);
      if (!(left > 0)) continue;
      const work = scope.start({
        kind: 'animation',
        label: `<${element.localName}> (${left === Infinity ? 'endless' : `${Math.round(left)} ms`})`,
        element: element.targetElement ?? element,
        key: `svg ${[...elements].indexOf(element)}`,
        untraced: true,
        cause: causes.get(element) ?? null,
        skip: judgeAnimation(left, config),
        waitLimit: [config.animationLimit, 'long-animation'],
        over: () => !(timeLeft(element) > 0),
      });
      running.set(element, work);
    }
  });
}

function timeLeft(element: SVGAnimationElement): number {
  if (!element.isConnected || element.ownerSVGElement?.animationsPaused()) return 0;
  const count = element.getAttribute('repeatCount') ?? element.getAttribute('repeatDur');
  const repeats = count === 'indefinite' ? Infinity : Number(element.getAttribute('repeatCount') ?? 1);
  try {
    return 1000 * (element.getStartTime() + element.getSimpleDuration() * repeats - element.getCurrentTime());
  } catch {
    // It has not been begun, or has no duration.
    return 0;
  }
}
