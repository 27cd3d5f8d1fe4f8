/** Sees the commands that a spec gives a Puppeteer or a Playwright page. */
import { EventEmitter } from 'node:events';
import { isOurs, unwrapped } from '../drivers/commands.js';
import type { Untyped, Watcher } from './adapter.js';
import { MissedEvents } from './missed-events.js';

/** A method that gives a promise acts on the page, unless it is known to do one of these things. */
const RUNS_SCRIPT = /^(evaluate|\$\$?eval$)/;
const READS =
  /^(\$|get|is|query|wait|all|aria|inner|input|text|title|content|count|bounding|boxModel|clickablePoint|cookies|jsonValue|metrics|ownerFrame|frameElement|screenshot|pdf|opener|consoleMessages|pageErrors|requests)/;
/** These concern the driver itself, or leave no page that could settle. */
const NOT_FOR_PAGE =
  /^(_|constructor$|close$|dispose|createCDP|expose|(un)?route|addInitScript|evaluateOnNewDocument|(add|remove)(Exposed|Preload|Locator|Script(?!Tag))|setRequestInterception|pause$|off$)/;

/** These give a promise, though they may not be declared `async`. */
const GIVES_PROMISE = /^(click|focus|hover|select|tap|type|goto|evaluate|\$\$?eval)$/;

interface Watched {
  watcher: Watcher;
  configuring(): Promise<unknown> | undefined;
  missed: MissedEvents;
}

const watchers = new WeakMap<object, Watched>();
const wrapped = new WeakSet<object>();

export async function watchPage(
  page: Untyped,
  frameOf: (handle: Untyped) => Untyped,
  watched: Omit<Watched, 'missed'>,
): Promise<void> {
  watchers.set(page, { ...watched, missed: new MissedEvents(page) });
  for (const own of [page, page.mouse, page.keyboard, page.touchscreen]) wrapMethods(own, () => page);
  // Locators act through these two.
  const handle = await page.evaluateHandle('document.documentElement');
  wrapMethods(Object.getPrototypeOf(page.mainFrame()), (frame) => frame.page());
  wrapMethods(Object.getPrototypeOf(handle), (element) => frameOf(element)?.page());
  await handle.dispose();
}

/** Wraps the methods that `target` has or inherits. Those of a page that is not attached stay as they are. */
function wrapMethods(target: Untyped, pageOf: (self: Untyped) => object | undefined): void {
  if (wrapped.has(target)) return;
  wrapped.add(target);
  for (const [name, method] of methodsOf(target)) {
    if (NOT_FOR_PAGE.test(name) || name in EventEmitter.prototype) continue;
    const effect = effectOf(name);
    const mayBeDelayed =
      effect !== 'reads' && (method.constructor.name === 'AsyncFunction' || GIVES_PROMISE.test(name));
    const value = function (this: Untyped, ...args: unknown[]): unknown {
      if (isOurs()) return Reflect.apply(method, this, args);
      const call = (): Promise<unknown> | undefined => unwrapped(() => Reflect.apply(method, this, args)) as never;
      const find = (): Watched | undefined => unwrapped(() => watchers.get(pageOf(this) ?? {}));
      const first = mayBeDelayed ? find()?.configuring() : undefined;
      const result = first ? first.then(call) : call();
      const watched = typeof result?.then === 'function' && find();
      if (!watched) return result;
      if (effect !== 'reads') watched.missed.acted();
      // The watcher may get to it only after it has failed.
      result.then(undefined, () => undefined);
      return watched.watcher(name, effect, () => watched.missed.answer(name, args, result));
    };
    Object.defineProperty(target, name, { value, writable: true, configurable: true });
  }
}

function effectOf(name: string): Parameters<Watcher>[1] {
  if (RUNS_SCRIPT.test(name)) return 'scripts';
  return READS.test(name) ? 'reads' : 'acts';
}

function methodsOf(target: object): Map<string, () => unknown> {
  const parent = Object.getPrototypeOf(target) as object | null;
  const methods = parent && parent !== Object.prototype ? methodsOf(parent) : new Map<string, () => unknown>();
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(target)))
    if (typeof value === 'function') methods.set(name, value as () => unknown);
  return methods;
}
