import { domOf } from './dom.js';
import { trackPositions } from './positions.js';
import { afterMethod, afterwards, wrapAccessor, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import type { Work } from '../work/work.js';

/** A smooth scroll is over when nothing has moved for this many frames and milliseconds. It is slow to begin. */
const STILL = { beforeMoving: [8, 150], afterMoving: [4, 70] } as const;

/** Smooth scrolling. `scrollend` would not do: WebKit lacks it, and a scroll that goes nowhere fires none. */
export function trackScrolling(scope: Scope): void {
  const { ledger, config, engine } = scope;
  const { clock } = engine;
  let scrolling: Work | undefined;
  let moved = false;
  let stillFrames = 0;
  let stillSince = 0;

  trackPositions(scope);

  const watch = async (): Promise<void> => {
    moved = false;
    stillFrames = 0;
    stillSince = clock.real();
    const previous = scrolling;
    const work = scope.start({
      kind: 'scroll',
      label: 'smooth scrolling',
      waitLimit: [config.animationLimit, 'long-animation'],
    });
    scrolling = work;
    if (previous) ledger.end(previous);
    while (work.realEnd === undefined) {
      await clock.frame();
      if (scrolling !== work) return;
      const [frames, milliseconds] = moved ? STILL.afterMoving : STILL.beforeMoving;
      if (++stillFrames >= frames && clock.real() - stillSince >= milliseconds) ledger.end(work);
    }
    scrolling = undefined;
  };

  const isSmooth = (element: Element | null): boolean =>
    element !== null && getComputedStyle(element).scrollBehavior === 'smooth';
  const isInSmooth = (element: Element | null): boolean =>
    element !== null && (isSmooth(element) || isInSmooth(element.parentElement));
  const asked = (options: ScrollOptions | undefined, byStyle: () => boolean): void => {
    ledger.touch();
    ledger.oweFrame();
    if (options?.behavior === 'smooth' || (options?.behavior !== 'instant' && byStyle())) void watch();
  };

  afterMethod(window, 'scroll scrollTo scrollBy', (_self, [options]) =>
    asked(options, () => isSmooth(document.documentElement)),
  );
  const scrollElement = afterwards<Element>((element, [options]) => asked(options, () => isSmooth(element)));
  wrapMethod(Element.prototype, 'scroll scrollTo scrollBy', scrollElement);
  wrapAccessor(Element.prototype, 'scrollTop scrollLeft', 'set', scrollElement);
  afterMethod<Element>(Element.prototype, 'scrollIntoView', (element, [options]) =>
    asked(options, () => isInSmooth(element)),
  );
  afterMethod<HTMLElement>(HTMLElement.prototype, 'focus', (element, [options]) => {
    if (options?.preventScroll || !element.isConnected) return;
    const { top, bottom } = element.getBoundingClientRect();
    asked(undefined, () => (top < 0 || bottom > innerHeight) && isInSmooth(element));
  });
  scope.on('window', 'hashchange', () => asked(undefined, () => isInSmooth(document.querySelector(':target'))));

  domOf(scope).listen('scroll scrollend', (event) => {
    if (!scrolling || !event.isTrusted) return;
    ledger.enter(scrolling, event);
    moved = true;
    stillFrames = 0;
    stillSince = clock.real();
  });
}
