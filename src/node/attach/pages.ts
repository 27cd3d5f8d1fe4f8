/** Puppeteer and Playwright, whose pages have much the same shape. */
import { EventEmitter } from 'node:events';
import { isOurs, unwrapped } from '../drivers/commands.js';
import type { Adapter, Untyped, Watcher } from './adapter.js';
import { MissedEvents } from './missed-events.js';

/** A method that gives a promise acts on the page, unless it is known to do one of these things. */
const RUNS_SCRIPT = /^(evaluate|\$\$?eval$)/;
const READS =
  /^(\$|get|is|query|wait|all|aria|inner|input|text|title|content|count|bounding|boxModel|clickablePoint|cookies|jsonValue|metrics|ownerFrame|frameElement|screenshot|pdf|opener|consoleMessages|pageErrors|requests)/;
/** These concern the driver itself, or leave no page that could settle. */
const NOT_FOR_PAGE =
  /^(_|constructor$|close$|dispose|createCDP|expose|(un)?route|addInitScript|evaluateOnNewDocument|(add|remove)(Exposed|Preload|Locator|Script(?!Tag))|setRequestInterception|pause$|off$)/;

/** For each page, what takes its commands. */
const watchers = new WeakMap<object, { watcher: Watcher; missed: MissedEvents }>();
const wrapped = new WeakSet<object>();

export function puppeteer(page: Untyped): Adapter {
  let hasDialog = false;
  // Playwright answers a dialog that nobody listens for. Puppeteer leaves it open, and no script runs meanwhile.
  page.on('dialog', (dialog: Untyped) => {
    hasDialog = true;
    for (const name of ['accept', 'dismiss']) {
      const answer = dialog[name].bind(dialog);
      dialog[name] = (...args: unknown[]): unknown => {
        hasDialog = false;
        return answer(...args);
      };
    }
  });
  return {
    ...ofPage('puppeteer', page, (handle) => handle.frame),
    get isOpen() {
      return !page.isClosed() && page.browser().connected !== false;
    },
    preload: (source) => page.evaluateOnNewDocument(source),
    hasDialog: async () => hasDialog,
  };
}

export function playwright(page: Untyped): Adapter {
  return {
    ...ofPage('playwright', page, (handle) => handle['_frame']),
    get isOpen() {
      return !page.isClosed();
    },
    preload: (source) => page.addInitScript(source),
    hasDialog: async () => false,
  };
}

function ofPage(
  name: string,
  page: Untyped,
  frameOf: (handle: Untyped) => Untyped,
): Pick<Adapter, 'name' | 'executeAsync' | 'screenshot' | 'watch'> {
  return {
    name,
    executeAsync: (script, args) =>
      page.evaluate(`new Promise((done) => (function () {${script}\n})(...${JSON.stringify(args)}, done))`),
    // To hide the caret, Playwright would change the page.
    screenshot: async () => Buffer.from(await page.screenshot({ caret: 'initial' })),
    async watch(watcher) {
      watchers.set(page, { watcher, missed: new MissedEvents(page) });
      for (const own of [page, page.mouse, page.keyboard, page.touchscreen]) wrapMethods(own, () => page);
      // Locators act through these two.
      const handle = await page.evaluateHandle('document.documentElement');
      wrapMethods(Object.getPrototypeOf(page.mainFrame()), (frame) => frame.page());
      wrapMethods(Object.getPrototypeOf(handle), (element) => frameOf(element)?.page());
      await handle.dispose();
    },
  };
}

/** Wraps the methods that `target` has or inherits. Those of a page that is not attached stay as they are. */
function wrapMethods(target: Untyped, pageOf: (self: Untyped) => object | undefined): void {
  if (wrapped.has(target)) return;
  wrapped.add(target);
  for (const [name, method] of methodsOf(target)) {
    if (NOT_FOR_PAGE.test(name) || name in EventEmitter.prototype) continue;
    const effect = effectOf(name);
    const value = function (this: Untyped, ...args: unknown[]): unknown {
      if (isOurs()) return Reflect.apply(method, this, args);
      const result = unwrapped(() => Reflect.apply(method, this, args)) as Promise<unknown> | undefined;
      const watched = typeof result?.then === 'function' && unwrapped(() => watchers.get(pageOf(this) ?? {}));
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
