import { clip } from '../../../core/protocol/notes.js';
import { lookUp, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';

const handlerProperty = Object.getOwnPropertyDescriptor(window, 'onbeforeunload');

/** A native dialog would stop the tests along with the app, since they share a thread. */
export function answerDialogs(scope: Scope): void {
  const { engine } = scope;
  for (const type of ['alert', 'confirm', 'prompt'] as const) {
    wrapMethod(window, type, (call, _self, [message = '', suggestion = '']) => {
      if (type === 'alert') engine.journal.note('messages', clip(String(message).replace(/\s+/g, ' '), 200));
      return engine.dialogs.areNative ? call() : engine.dialogs.answer(type, String(message), String(suggestion));
    });
  }
  wrapMethod(window, 'print', (call) => (engine.dialogs.areNative ? call() : undefined));
  answerLeavePrompts(scope);
}

function answerLeavePrompts(scope: Scope): void {
  const { engine } = scope;
  const navigation = lookUp('navigation') as Navigation | undefined;
  /** An event of ours, which asks the app ahead of the browser. */
  let early: Event | undefined;
  let stay: (() => void) | undefined;

  // Only at this point can a navigation be called off before its request is sent.
  navigation?.addEventListener('navigate', (event) => {
    early = undefined;
    const leaves = event.cancelable && !event.destination.sameDocument && event.downloadRequest === null;
    if (!leaves || !engine.dialogs.refusesNext) return;
    early = new Event('beforeunload', { cancelable: true });
    stay = (): void => event.preventDefault();
    window.dispatchEvent(early);
    stay = undefined;
    if (event.defaultPrevented) early = undefined;
  });
  scope.on('window', 'beforeunload', (event) => {
    const { dialogs } = engine;
    if (dialogs.areNative || !(event.isTrusted || event === early)) return;
    if (early && event !== early) {
      early = undefined;
      return event.stopImmediatePropagation();
    }
    onObjection(scope, event, () => {
      // Browsers ask only on a page that a person has used.
      if (navigator.userActivation?.hasBeenActive === false || dialogs.answer('beforeunload', '', '')) return;
      if (stay) stay();
      else engine.clock.task(() => window.stop());
    });
  });
}

/** Keeps the app's objection to leaving from the browser, in each of its three forms, and calls `objected` once. */
function onObjection({ engine }: Scope, event: Event, objected: () => void): void {
  let hasObjected = false;
  let text: unknown = '';
  const object = (): void => {
    if (hasObjected) return;
    hasObjected = true;
    objected();
  };
  const setText = (value: unknown): void => {
    text = String(value);
    if (text) object();
  };
  Object.defineProperties(event, {
    preventDefault: { value: object },
    defaultPrevented: { get: () => hasObjected },
    returnValue: { get: () => text, set: setText },
  });

  const handler = handlerProperty?.get?.call(window) as ((event: Event) => unknown) | null;
  if (!handler) return;
  const restore = (): void => {
    if (handlerProperty?.get?.call(window) === standIn) handlerProperty.set?.call(window, handler);
  };
  const standIn = (): void => {
    restore();
    const result = handler.call(window, event);
    if (result !== undefined && result !== null) object();
  };
  handlerProperty?.set?.call(window, standIn);
  // A listener ahead of the handler may stop the event.
  engine.clock.task(restore);
}
