import type { StepObserver } from '../engine/step-observer.js';
import { lookUp, trap } from '../platform/wrap.js';

/** The ways in which a test that has its own helpers comes to read a page. */
const READS = {
  'Document.prototype':
    'querySelector querySelectorAll getElementById getElementsByClassName getElementsByTagName title body',
  'Element.prototype':
    'querySelector querySelectorAll getElementsByTagName getAttribute hasAttribute matches innerHTML className classList children getBoundingClientRect getClientRects',
  'Node.prototype': 'textContent firstChild childNodes isConnected',
  'HTMLElement.prototype': 'innerText style hidden offsetWidth offsetHeight',
  'HTMLInputElement.prototype': 'value checked',
  'HTMLIFrameElement.prototype': 'contentWindow contentDocument',
  'Storage.prototype': 'getItem',
};

/** To set the traps costs about as much as this many reads through them. */
const MAX_READS = 10_000;

/** Gives the way to have the observer hear of the first read in a step. */
export function trapReads(observer: StepObserver): () => void {
  let undos: Array<() => void> = [];
  let reads = 0;
  const onRead = (): void => {
    if (observer.isCausedByStep) observer.noteRead();
    if (++reads > MAX_READS && observer.ignoresReads) for (const undo of undos.splice(0)) undo();
  };
  return () => {
    reads = 0;
    if (undos.length > 0) return;
    undos = Object.entries(READS).flatMap(([path, names]) =>
      names.split(' ').map((name) => trap(lookUp(path), name, onRead)),
    );
  };
}
