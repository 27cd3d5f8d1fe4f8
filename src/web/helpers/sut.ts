import { markRead } from '../../helpers/page/reads.js';
import { engine } from '../harness/context.js';
import { container } from '../harness/container.js';
import { watchActions } from './jquery-actions.js';
import { isJQuery, jQueryOf, ownJQuery } from './jquery.js';

/** The app's `window`, with whatever globals the app has. */
// oxlint-disable-next-line typescript/no-explicit-any -- only the app knows its globals
export type AppWindow = Window & typeof globalThis & Record<string, any>;

/** The app's `window`. */
export function sut(): AppWindow {
  engine.observer.expose();
  markRead();
  return container.window as AppWindow;
}

/** The app's own jQuery, or ours on the app's document if it has none. Always the current page. */
export const S = new Proxy(
  (...args: unknown[]): unknown => {
    const selector = typeof args[0] === 'string' ? args[0] : undefined;
    const selection = Reflect.apply(current(), undefined, args) as JQuery;
    if (selector && !selector.startsWith('<')) engine.history.noteRead(selector, selection);
    return watchActions(selection, selector);
  },
  { get: propertyOf },
) as unknown as JQueryStatic;

function current(): JQueryStatic {
  engine.observer.noteRead();
  markRead();
  return jQueryOf(container.window);
}

function propertyOf(target: object, key: string | symbol): unknown {
  if (key === Symbol.hasInstance) return isJQuery;
  if (key in target || typeof key === 'symbol' || key === 'then') return Reflect.get(target, key);
  return Reflect.get(container.isClosed ? ownJQuery() : current(), key);
}
