import { addListener } from '../../web/probe/platform/natives.js';

import { announce } from './fields.js';

/** A file chooser that the app has asked for. It has no input if it came from `showOpenFilePicker`. */
export interface Chooser {
  multiple: boolean;
  input?: HTMLInputElement;
  answer(files: FileList): void;
}

type Method = (this: HTMLInputElement, ...args: never[]) => unknown;

/** Keeps the file choosers of `view` from opening, and tells of each. Gives the function that ends this. */
export function interceptChoosers(view: Window & typeof globalThis, onOpen: (chooser: Chooser) => void): () => void {
  const undos: Array<() => void> = [];
  const replace = (owner: object, name: string, make: (native: Method) => Method): void => {
    const native = Reflect.get(owner, name) as Method | undefined;
    if (!native) return;
    Reflect.set(owner, name, make(native));
    undos.push(() => Reflect.set(owner, name, native));
  };
  const open = (input: HTMLInputElement): void =>
    onOpen({ multiple: input.multiple, input, answer: (files) => giveFiles(input, files) });
  const stop = new AbortController();
  const hear = (event: Event): void => {
    const input = event.composedPath()[0] as HTMLInputElement;
    if (input.type !== 'file' || event.defaultPrevented) return;
    event.preventDefault();
    open(input);
  };
  addListener.call(view, 'click', hear, { capture: true, signal: stop.signal });
  // The click of an input that is outside the document, or in a closed shadow root, does not show at the window.
  const hearOwn = (native: Method): Method =>
    function (...args) {
      if (this?.localName === 'input') addListener.call(this, 'click', hear, { signal: stop.signal });
      return native.apply(this, args);
    };
  replace(view.HTMLElement.prototype, 'click', hearOwn);
  replace(view.EventTarget.prototype, 'dispatchEvent', hearOwn);
  replace(
    view.HTMLInputElement.prototype,
    'showPicker',
    (native) =>
      function () {
        return this.type === 'file' ? open(this) : native.call(this);
      },
  );
  replace(
    view,
    'showOpenFilePicker',
    () => (options?: { multiple?: boolean }) =>
      new view.Promise((resolve) =>
        onOpen({ multiple: options?.multiple === true, answer: (files) => resolve(view.Array.from(files, handleOf)) }),
      ),
  );
  return () => {
    stop.abort();
    for (const undo of undos.splice(0)) undo();
  };
}

export function giveFiles(input: HTMLInputElement, files: FileList): void {
  input.files = files;
  announce(input);
}

function handleOf(file: File): object {
  return { kind: 'file', name: file.name, getFile: async () => file };
}
