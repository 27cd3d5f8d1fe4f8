/** Sees the commands that a spec gives a Puppeteer or a Playwright page. Only the outermost call is a command. */
import { EventEmitter } from 'node:events';
import { isOurs, unwrapped } from '../drivers/commands.js';
import { steps } from '../drivers/steps.js';
import { baseOf, type Untyped, type Watcher } from './adapter.js';
import { MissedEvents } from './missed-events.js';

/** A method that gives a promise acts on the page, unless it is known to do one of these things. */
const RUNS_SCRIPT = /^(evaluate|\$\$?eval$)/;
const WAITS = /^(wait|_expect$)/;
const READS =
  /^(\$|get|is|query|all|aria|inner|input|text|title|content|count|bounding|boxModel|clickablePoint|cookies|storageState|jsonValue|metrics|ownerFrame|frameElement|elementHandle|screenshot|pdf|opener|consoleMessages|pageErrors|requests)/;
/** These concern the driver itself, or leave no page that could settle. */
const NOT_FOR_PAGE =
  /^(_(?!expect$)|constructor$|close$|dispose|(new|create)CDP|newPage$|expose|(un)?route|addInitScript|evaluateOnNewDocument|(add|remove)(Exposed|Preload|Locator|Script(?!Tag))|setRequestInterception|pause$|off$)/;

const LOADS = /^(goto|reload|goBack|goForward|setContent)$/;
/** These give a promise, though they may not be declared `async`. */
const GIVES_PROMISE = /^(click|fill|focus|hover|scroll|select|tap|type|goto|evaluate|\$\$?eval)$/;

interface Watched {
  page: Untyped;
  watcher: Watcher;
  missed: MissedEvents;
}

const watchers = new WeakMap<object, Watched>();
/** The page of an object that does not tell it: for Puppeteer's locator its own, and for a context the last used. */
const owners = new WeakMap<object, object>();
const wrapped = new WeakSet<object>();
let lastUsed: object | undefined;

export async function watchPage(page: Untyped, frameOf: (handle: Untyped) => Untyped, watcher: Watcher): Promise<void> {
  watchers.set(page, { page, watcher, missed: new MissedEvents(page, watcher.resumedAt) });
  noteUse(page);
  for (const part of [page, page.mouse, page.keyboard, page.touchscreen]) watchPart(part, page);
  const context = page.context?.();
  if (context) for (const shared of [context, context.clock ?? {}]) wrapMethods(shared, () => owners.get(context));

  wrapMethods(Object.getPrototypeOf(page.mainFrame()), (frame) => frame.page());
  const handle = await page.evaluateHandle('document.documentElement');
  wrapMethods(Object.getPrototypeOf(handle), (element) => frameOf(element)?.page());
  await handle.dispose();
  // A locator tries again what fails inside it, so our wait must be outside. Each of Puppeteer's kinds has one base.
  if (page.locator)
    wrapMethods(baseOf(page.locator('html'), 'click'), (one) => one.page?.() ?? owners.get(one) ?? lastUsed);
}

/** Sees the commands of an object that belongs to `page`. */
export function watchPart(part: object, page: object): void {
  wrapMethods(part, () => page);
}

function noteUse(page: Untyped): void {
  lastUsed = page;
  if (page.context) owners.set(page.context(), page);
}

/** Wraps the methods that `target` has or inherits. Those of a page that is not attached stay as they are. */
function wrapMethods(target: Untyped, pageOf: (self: Untyped) => object | undefined): void {
  if (wrapped.has(target)) return;
  wrapped.add(target);
  for (const [name, method] of methodsOf(target)) {
    if (NOT_FOR_PAGE.test(name) || name in EventEmitter.prototype) continue;
    const mayBeDelayed =
      effectOf(name) !== 'reads' && (method.constructor.name === 'AsyncFunction' || GIVES_PROMISE.test(name));
    const value = function (this: Untyped, ...args: unknown[]): unknown {
      if (isOurs()) return Reflect.apply(method, this, args);
      const call = (): Untyped => unwrapped(() => Reflect.apply(method, this, args));
      const page = unwrapped(() => pageOf(this));
      const watched = page && watchers.get(page);
      const first = mayBeDelayed ? watched?.watcher.configuring() : undefined;
      const result = first ? first.then(call) : call();
      if (typeof result?.then === 'function') return watched ? follow(watched, this, name, args, result) : result;
      if (page && typeof result?.waitHandle === 'function') owners.set(result, page);
      return result;
    };
    Object.defineProperty(target, name, { value, writable: true, configurable: true });
  }
}

/** `own` is the driver's promise for a command that has begun. */
function follow(
  { page, watcher, missed }: Watched,
  target: object,
  name: string,
  args: unknown[],
  own: Promise<unknown>,
): Promise<unknown> {
  const effect = effectOf(name);
  noteUse(page);
  // The watcher may get to it only after it has failed.
  own.then(undefined, () => undefined);
  if (effect === 'acts') missed.acting(own, steps.current);
  if (effect === 'scripts' || LOADS.test(name)) missed.running(own);
  return watcher.run(name, effect, () =>
    WAITS.test(name) ? missed.waiting(target, name, args, own, steps.current) : own,
  );
}

function effectOf(name: string): Parameters<Watcher['run']>[1] {
  if (RUNS_SCRIPT.test(name)) return 'scripts';
  return READS.test(name) || WAITS.test(name) ? 'reads' : 'acts';
}

function methodsOf(target: object): Map<string, () => unknown> {
  const parent = Object.getPrototypeOf(target) as object | null;
  const methods = parent && parent !== Object.prototype ? methodsOf(parent) : new Map<string, () => unknown>();
  for (const [name, { value }] of Object.entries(Object.getOwnPropertyDescriptors(target)))
    if (typeof value === 'function') methods.set(name, value as () => unknown);
  return methods;
}
