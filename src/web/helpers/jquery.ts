import makeJQuery from 'jquery';
import { engine } from '../harness/context.js';

const ours = new WeakMap<Document, JQueryStatic>();
let own: { jQuery: JQueryStatic; builtIn: Set<string> } | undefined;
const extended = new WeakSet<JQueryStatic>();

interface Policy {
  createHTML(markup: string): unknown;
}

interface Policies {
  createPolicy(name: string, rules: Policy): Policy;
}

let policy: Policy | undefined;

/** A page may require Trusted Types, and jQuery sets some markup as it starts. */
function trust(markup: string): unknown {
  try {
    policy ??= (Reflect.get(window, 'trustedTypes') as Policies).createPolicy('autowait', { createHTML: String });
  } catch {
    // The browser has no such types, or the page allows no policy of ours.
    policy = { createHTML: String };
  }
  return policy.createHTML(markup);
}

function make(target: Window): JQueryStatic {
  // The build turns the package into a function of the window that it is to work on.
  const factory = makeJQuery as unknown as (target: Window, trust: Policy['createHTML']) => JQueryStatic;
  return engine.observer.unobserved(() => factory(target, trust));
}

/** Each page has a jQuery of its own, and a plugin that was given one must know the objects of all. */
export function isJQuery(value: unknown): boolean {
  return typeof value === 'object' && typeof (value as JQuery | null)?.jquery === 'string';
}

/** One on the specs' own document, for plugins that are set up while no app is open. */
export function ownJQuery(): JQueryStatic {
  if (!own) {
    const jQuery = Object.defineProperty(make(window), Symbol.hasInstance, { value: isJQuery });
    own = { jQuery, builtIn: new Set(Object.keys(jQuery.fn)) };
  }
  return own.jQuery;
}

/** The app's own jQuery, or ours on its document if it has none. */
export function jQueryOf(app: Window & { jQuery?: JQueryStatic; $?: JQueryStatic }): JQueryStatic {
  const theirs = [app.jQuery, app.$].find((candidate) => candidate?.fn?.jquery);
  if (!theirs && !ours.has(app.document)) ours.set(app.document, make(app));
  const jQuery = theirs ?? (ours.get(app.document) as JQueryStatic);
  if (!extended.has(jQuery)) extend(jQuery);
  extended.add(jQuery);
  return jQuery;
}

/** Passes on what the specs have added to jQuery, and chai's `should`, which the app's objects do not inherit. */
function extend({ fn }: JQueryStatic): void {
  const should = Object.getOwnPropertyDescriptor(Object.prototype, 'should');
  if (should && !('should' in fn)) Object.defineProperty(fn, 'should', should);
  for (const [name, value] of Object.entries(own?.jQuery.fn ?? {}))
    if (!own?.builtIn.has(name) && !(name in fn)) Reflect.set(fn, name, value);
}
