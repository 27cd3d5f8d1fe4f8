import { describeElement } from '../../../core/text/inspect.js';
import { domOf, type Mark } from './dom.js';
import { nativeThen } from '../platform/natives.js';
import { afterMethod, afterwards, lookUp, wrapAccessor, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import { judgeAnimation } from '../rules/durations.js';
import type { Work } from '../work/work.js';

/** A change to an element starts its animations by the next frame. */
const RECENT = 100;

/** CSS transitions and animations, Web animations and view transitions. */
export function trackAnimations(scope: Scope): void {
  const { ledger, config, engine } = scope;
  const dom = domOf(scope);
  const tracked = new WeakMap<Animation, Work>();
  const cutShort = new WeakSet<Work>();
  const running = new Set<Animation>();
  let sweptAt = 0;
  const seek = Object.getOwnPropertyDescriptor(Animation.prototype, 'currentTime')?.set;
  /** The last animation of each name on each element: the cause of what its end event starts. */
  const latest = new WeakMap<EventTarget, Map<string, Work>>();

  /** The browser starts CSS animations, so their cause is that of the last change to the element or above it. */
  const causeOf = (element: Element | undefined, name: string): Work | 'doubtful' | null => {
    let last: Mark | undefined;
    for (let node: Node | null | undefined = element; node; node = node.parentNode ?? (node as ShadowRoot).host) {
      const mark = dom.marks.get(node);
      if (mark && (!last || mark.at > last.at)) last = mark;
    }
    if (!element || !last?.work) return null;
    if (!last.work.skipped) return last.at >= ledger.flags.actedAt - RECENT ? last.work : null;
    // A step can start one with no change to the DOM: by hover, by focus, or through a sibling.
    const stepMayHave = ledger.flags.touchedAt >= Math.min(last.at - RECENT, sweptAt);
    const isItsOwn =
      dom.marks.get(element) === last && (ledger.flags.touchedAt < last.at || latest.get(element)?.get(name)?.skipped);
    return !stepMayHave || isItsOwn ? last.work : 'doubtful';
  };

  const see = (animation: Animation, scripted: boolean): void => {
    scope.hasSeenAnimation = true;
    const known = tracked.get(animation);
    if (animation.playState !== 'running' || (known && known.realEnd === undefined)) return;
    // One that follows scrolling has no end in time.
    if (!animation.effect || !(animation.timeline instanceof DocumentTimeline)) return;
    const element = (animation.effect as KeyframeEffect).target ?? undefined;
    const name =
      (animation as CSSTransition).transitionProperty ?? (animation as CSSAnimation).animationName ?? animation.id;
    const remaining = timeLeft(animation);
    const cause = scripted ? undefined : causeOf(element, name);
    const endless = remaining === Infinity;
    const work = scope.start({
      kind: 'animation',
      label: `${name || 'Web animation'} (${endless ? 'endless' : `${Math.round(remaining)} ms`})`,
      element,
      key: `${name} ${element ? describeElement(element) : ''}`,
      untraced: !scripted,
      cause: cause === 'doubtful' ? null : cause,
      isDoubtful: cause === 'doubtful',
      skip: judgeAnimation(remaining, config),
      // The app may slow it down or rewind it.
      waitLimit: [config.animationLimit + 1000, 'long-animation'],
      over: () => animation.playState !== 'running',
      isTimed: true,
      untilEvent(isAny) {
        if (animation.playState !== 'running') return Infinity;
        return isAny ? Math.min(timeLeft(animation), untilNextRound(animation)) : timeLeft(animation);
      },
    });
    tracked.set(animation, work);
    if (element) latest.set(element, (latest.get(element) ?? new Map<string, Work>()).set(name, work));
    const finish = (): void => {
      if (animation.playState !== 'running') running.delete(animation);
      // What follows from the early end of a long one is the doing of whoever ended it, who may be a step.
      if (work.spec.skip && engine.clock.now() < work.start + remaining - RECENT) cutShort.add(work);
      else ledger.enter(work);
      ledger.end(work);
    };
    nativeThen.call(animation.finished, finish, () => {
      if (animation.playState !== 'running') running.delete(animation);
      ledger.end(work);
    });
    if (!known)
      scope.listen(animation, 'finish', (event) => {
        const last = tracked.get(animation) ?? work;
        if (!cutShort.has(last)) ledger.enter(last, event);
      });
    running.add(animation);
  };

  engine.schedule.followers.set((milliseconds) => {
    for (const animation of running) {
      if (animation.playState !== 'running') running.delete(animation);
      else
        seek?.call(
          animation,
          Number(animation.currentTime) + Math.min(milliseconds, timeLeft(animation)) * animation.playbackRate,
        );
    }
  }, scope);

  scope.onSweep(() => {
    for (const tree of dom.trees()) for (const animation of tree.getAnimations()) see(animation, false);
    sweptAt = engine.clock.now();
  });
  dom.listen('transitionrun animationstart', ({ target, isTrusted }) => {
    if (!isTrusted || !(target instanceof Element)) return;
    for (const animation of target.getAnimations()) see(animation, false);
  });
  dom.listen<TransitionEvent & AnimationEvent>('transitionend animationend animationiteration', (event) => {
    const work =
      event.isTrusted && event.target && latest.get(event.target)?.get(event.propertyName ?? event.animationName);
    if (work && !cutShort.has(work)) ledger.enter(work, event);
  });

  // Even one that takes no time, or is over by such a call, tells of that only with the next frame.
  const change = (started?: Animation): void => {
    if (started) see(started, true);
    scope.hasSeenAnimation = true;
    ledger.oweFrame();
  };
  const owe = afterwards(() => change());
  afterMethod(Element.prototype, 'animate', (_element, _args, animation) => change(animation));
  afterMethod(Animation.prototype, 'play reverse', (animation) => change(animation));
  wrapMethod(Animation.prototype, 'cancel finish pause updatePlaybackRate', owe);
  wrapAccessor(Animation.prototype, 'currentTime effect playbackRate startTime timeline', 'set', owe);
  wrapMethod(AnimationEffect.prototype, 'updateTiming', owe);

  for (const owner of ['Document', 'Element']) {
    afterMethod(lookUp(`${owner}.prototype`), 'startViewTransition', (_self, _args, transition: ViewTransition) => {
      const work = scope.start({ kind: 'animation', label: 'view transition' });
      const finish = (): void => ledger.finish(work);
      const limit = (): void => {
        ledger.enter(work);
        work.deadline = engine.clock.now() + config.animationLimit + RECENT;
        work.lateReason = 'long-animation';
      };
      nativeThen.call(transition.ready, limit, limit);
      nativeThen.call(transition.finished, finish, finish);
    });
  }
}

/** Until its delay is over, or its iteration. Only CSS has events for those. */
function untilNextRound(animation: Animation): number {
  const { delay = 0, duration } = animation.effect?.getComputedTiming() ?? {};
  if (animation.constructor === Animation || animation.playbackRate <= 0 || !Number(duration)) return Infinity;
  const elapsed = Number(animation.currentTime) - delay;
  return (elapsed < 0 ? -elapsed : Number(duration) - (elapsed % Number(duration))) / animation.playbackRate + 1;
}

function timeLeft({ effect, currentTime, playbackRate }: Animation): number {
  const end = Number(effect?.getComputedTiming().endTime);
  if (playbackRate === 0) return Infinity;
  return playbackRate > 0 ? (end - Number(currentTime)) / playbackRate : Number(currentTime) / -playbackRate;
}
