import { addListener } from '../../web/probe/platform/natives.js';
import type { PageContext } from '../page/page-function.js';

export const PRESS_EVENTS =
  'pointerdown mousedown touchstart pointerup mouseup touchend click auxclick dblclick contextmenu'.split(' ');

let current: InputWatch | undefined;

/** In the page: hears real input ahead of the app, and can keep it from the app. There is one at a time. */
export class InputWatch {
  isBlocking = false;
  #unblocked = 0;
  readonly #stop = new AbortController();

  constructor(
    private readonly context: PageContext,
    private readonly view: Window,
    types: string[],
    onEvent: (event: Event) => void = () => {},
  ) {
    // An action that has failed leaves its watch behind.
    current?.stop();
    // oxlint-disable-next-line typescript/no-this-alias
    current = this;
    let last: Event | undefined;
    const hear = (event: Event): void => {
      if (event === last || !event.isTrusted || !types.includes(event.type)) return;
      last = event;
      onEvent(event);
      if (this.isBlocking) this.#unblocked++;
    };
    // The probe hears it even where a listener of the app's stops it.
    context.engine.onInput = hear;
    for (const type of types)
      this.listen(type, true, (event) => {
        hear(event);
        if (!this.isBlocking || !event.isTrusted) return;
        this.#unblocked--;
        event.stopImmediatePropagation();
        // For a pointer event, this would only keep the mouse event from coming, and not its effect.
        if (!type.startsWith('pointer')) event.preventDefault();
      });
  }

  /** Whether the app's own listener on the window has stopped an event ahead of ours, and so has had it. */
  get hasLeaked(): boolean {
    return this.#unblocked > 0;
  }

  listen(type: string, capture: boolean, listener: (event: Event) => void): void {
    addListener.call(this.view, type, listener, { capture, passive: false, signal: this.#stop.signal });
  }

  stop(): void {
    this.#stop.abort();
    if (current === this) this.context.engine.onInput = undefined;
  }
}
