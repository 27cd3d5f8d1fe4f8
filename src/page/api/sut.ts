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
export const S = new Proxy((...args: unknown[]): unknown => Reflect.apply(current(), undefined, args), {
  get: (target, key): unknown =>
    Reflect.get(key in target || typeof key === 'symbol' || key === 'then' ? target : current(), key),
}) as unknown as JQueryStatic;

function current(): JQueryStatic {
  const app = sut();
  return [app.jQuery, app.$, ours.get(app.document)].find((candidate) => candidate?.fn?.jquery) ?? make(app);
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
