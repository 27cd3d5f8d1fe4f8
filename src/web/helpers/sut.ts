import makeJQuery from 'jquery';
import { engine, scope } from '../harness/context.js';
import { stage } from '../harness/stage.js';
import { watchActions } from './actions.js';

/** The app's `window`, with whatever globals the app has. */
// oxlint-disable-next-line typescript/no-explicit-any -- only the app knows its globals
export type AppWindow = Window & typeof globalThis & Record<string, any>;

const ours = new WeakMap<Document, JQueryStatic>();

/** The app's `window`. */
export function sut(): AppWindow {
  engine.witness.expose();
  return stage.window as AppWindow;
}

/** The app's own jQuery, or ours on the app's document if it has none. Always the current page. */
export const S = new Proxy(
  (...args: unknown[]): unknown => watchActions(Reflect.apply(current(), undefined, args), describe(args[0])),
  {
    get: (target, key): unknown =>
      Reflect.get(key in target || typeof key === 'symbol' || key === 'then' ? target : current(), key),
  },
) as unknown as JQueryStatic;

function describe(selector: unknown): string {
  return typeof selector === 'string' ? `S(${JSON.stringify(selector)})` : 'S(…)';
}

function current(): JQueryStatic {
  const app = stage.window as AppWindow;
  engine.witness.hasRead = true;
  return (
    [app.jQuery, app.$, ours.get(app.document)].find((candidate) => candidate?.fn?.jquery) ??
    engine.witness.aside(() => make(app))
  );
}

interface Policy {
  createHTML(markup: string): unknown;
}

let policy: Policy | undefined;

/** A page may require Trusted Types. The harness has no policy of its own, so it can vouch for jQuery's markup. */
function trust(markup: string): unknown {
  const types = Reflect.get(window, 'trustedTypes') as
    { createPolicy(name: string, rules: Policy): Policy } | undefined;
  if (!types || scope.guarded) return markup;
  policy ??= types.createPolicy('autowait', { createHTML: (text) => text });
  return policy.createHTML(markup);
}

function make(app: Window): JQueryStatic {
  // The build turns the package into a function of the window that it is to work on.
  const jQuery = (makeJQuery as unknown as (target: Window, trust: Policy['createHTML']) => JQueryStatic)(app, trust);
  ours.set(app.document, jQuery);
  return jQuery;
}
