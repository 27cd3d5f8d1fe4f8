import { describeElement, isElement } from '../../core/text/inspect.js';
import { engine } from '../harness/context.js';
import { looks } from '../harness/looks.js';

/** jQuery's methods that act on the app, each with the number of arguments from which it does. */
const ACTIONS: Record<string, number> = {
  ...Object.fromEntries(
    `click dblclick contextmenu submit change select focus blur keydown keypress keyup mousedown mouseup mousemove
    mouseover mouseout mouseenter mouseleave trigger triggerHandler`
      .split(/\s+/)
      .map((name) => [name, 0]),
  ),
  val: 1,
  prop: 2,
  data: 2,
};

type Method = (...args: unknown[]) => unknown;

/** How a selection came about: from which selector, and whether by further calls. */
const origins = new WeakMap<object, [selector: string | undefined, isDerived: boolean]>();
const prototypes = new WeakMap<object, object>();

/** Has a selection, and those made from it, tell when they act, or would have if anything had matched. */
export function watchActions<T>(selection: T, selector: string | undefined, isDerived = false): T {
  if (typeof selection !== 'object' || !selection || !('jquery' in selection) || origins.has(selection))
    return selection;
  const base = Object.getPrototypeOf(selection) as Record<string, Method>;
  if (!prototypes.has(base)) prototypes.set(base, watching(base));
  origins.set(selection, [selector, isDerived]);
  return Object.setPrototypeOf(selection, prototypes.get(base) as object) as T;
}

/** The app's own jQuery stays as it is. Its methods are looked up late, since a plugin or a stub may replace them. */
function watching(base: Record<string, Method>): object {
  const own = Object.create(base) as Record<string, Method>;
  for (const [name, count] of Object.entries(ACTIONS)) {
    if (!base[name]) continue;
    own[name] = function (this: JQuery, ...args): unknown {
      const run = (): unknown => base[name]?.apply(this, args);
      if (args.length < count) return run();
      if (this.length > 0) engine.observer.touched();
      if (typeof args[0] === 'function') return run();
      if (this.length === 0) miss(this, name);
      return this.length === 0 || engine.history.isActing
        ? run()
        : onRecord(this, name === 'trigger' && typeof args[0] === 'string' ? args[0] : name, run);
    };
  }
  own.pushStack = function (this: JQuery, ...args): unknown {
    return watchActions(base.pushStack?.apply(this, args), origins.get(this)?.[0], true);
  };
  return own;
}

function onRecord(selection: JQuery, verb: string, run: () => unknown): unknown {
  const { history } = engine;
  const [selector, isDerived] = origins.get(selection) ?? [];
  const [first] = selection;
  const target = (!isDerived && selector) || (isElement(first) ? describeElement(first) : 'the page');
  history.forgetRead(selector ?? '');
  history.act(`${verb === 'val' ? 'fill' : verb} ${target}`);
  history.isActing = true;
  try {
    return run();
  } finally {
    history.isActing = false;
  }
}

function miss(selection: JQuery, action: string): void {
  const [selector, isDerived] = origins.get(selection) ?? [];
  const name = `S(${selector === undefined ? '…' : JSON.stringify(selector)})${isDerived ? ' …' : ''}`;
  // `click()` goes on to call `trigger()`.
  if (engine.observer.isCausedByStep && !looks.missed.some((known) => known.startsWith(name)))
    looks.missed.push(`${name}.${action}()`);
}
