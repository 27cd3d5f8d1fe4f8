import type { Scope } from '../engine/scope.js';
import { domOf } from './dom.js';

/** Chrome sends the event with the second frame. */
const MAX_FRAMES = 3;

interface Scrolled {
  position: string;
  size: string;
  /** How often a frame has been owed for an event that has not come. */
  frames: number;
}

/** A change of layout can move what has been scrolled, and the event for that comes some frames later. */
export function trackPositions(scope: Scope): void {
  const { ledger } = scope;
  const scrolled = new Map<Element, Scrolled>();
  const note = (element: Element): void => {
    if (positionOf(element) === '0 0') scrolled.delete(element);
    else scrolled.set(element, { position: positionOf(element), size: sizeOf(element), frames: 0 });
  };
  domOf(scope).listen('scroll', ({ target }) => {
    const element = target instanceof Element ? target : document.scrollingElement;
    if (element) note(element);
  });
  scope.onSweep(() => {
    for (const [element, last] of scrolled) {
      if (!element.isConnected || last.frames === MAX_FRAMES) note(element);
      else if (ledger.pending.size === 0 && positionOf(element) !== last.position && sizeOf(element) !== last.size) {
        last.frames++;
        ledger.forceFrame();
      }
    }
  });
}

function positionOf({ scrollLeft, scrollTop }: Element): string {
  return `${scrollLeft} ${scrollTop}`;
}

function sizeOf({ scrollWidth, scrollHeight, clientWidth, clientHeight }: Element): string {
  return `${scrollWidth - clientWidth} ${scrollHeight - clientHeight}`;
}
