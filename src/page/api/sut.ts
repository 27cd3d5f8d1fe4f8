import makeJQuery from 'jquery';
import { appWindow } from '../frame.js';

/** The app's `window`, with whatever globals the app has. */
// oxlint-disable-next-line typescript/no-explicit-any -- only the app knows its globals
export type AppWindow = Window & typeof globalThis & Record<string, any>;

const ours = new WeakMap<Document, JQueryStatic>();

/** The app's `window`. */
export function sut(): AppWindow {
  return appWindow() as AppWindow;
}

/** The app's own jQuery, or ours on the app's document if it has none. Always the current page. */
export function S<E extends Element = HTMLElement>(
  selector: string | E | ArrayLike<E> | Document | Window,
  context?: Element | JQuery,
): JQuery<E> {
  const app = sut();
  const jQuery = [app.jQuery, app.$, ours.get(app.document)].find((candidate) => candidate?.fn?.jquery) ?? make(app);
  return (jQuery as JQueryStatic)(selector as string, context) as unknown as JQuery<E>;
}

function make(app: Window): JQueryStatic {
  // The build turns the package into a function of the window that it is to work on.
  const factory = makeJQuery as unknown as (target: Window) => JQueryStatic;
  let jQuery: JQueryStatic;
  try {
    jQuery = factory(app);
  } catch {
    // Trusted Types forbid the markup with which jQuery tests its window.
    const outer = factory(window);
    jQuery = Object.assign((selector: string, context?: Element) => outer(selector, context ?? app.document), outer, {
      fn: outer.fn,
    });
  }
  ours.set(app.document, jQuery);
  return jQuery;
}
