import { WebDriverAdapter } from '../browsers/webdriver-adapter.js';
import { type Adapter, baseOf, type Untyped, type Watcher } from './adapter.js';

/** A command acts on the page, unless it is known to do one of these things. */
const RUNS_SCRIPT = /^execute(Async)?Script$/;
const READS = /^(get.|is|find|screenshot|take|print)/;
const NOT_FOR_PAGE = /^(quit|setTimeout|uploadFile)$/;

type Interceptor = (name: string, run: () => Promise<unknown>) => Promise<unknown>;

/** By executor: what `build()` gives and the driver that it resolves to are two objects, which share one. */
const interceptors = new WeakMap<object, Interceptor>();
const wrapped = new WeakSet<object>();

export async function selenium(driver: Untyped): Promise<Adapter> {
  const [session, executor] = [await driver.getSession(), await driver.getExecutor()];
  const capabilities = session.getCapabilities();
  // Through its executor, which knows the way to the session: a proxy, a grid's password.
  const send = <T>(method: string, path: string, body: object = {}): Promise<T> => {
    const [, id] = /^\/element\/([^/]+)/.exec(path) ?? [];
    const route = id ? path.replace(id, ':id') : path;
    executor.defineCommand(`${method} ${route}`, method, `/session/:sessionId${route}`);
    const parameters = { ...body, sessionId: session.getId(), ...(id && { id }) };
    return executor.execute({ getName: () => `${method} ${route}`, getParameters: () => parameters });
  };
  const entries = [...capabilities.keys()].map((name) => [name, capabilities.get(name)]);
  const adapter = new WebDriverAdapter({ send, capabilities: Object.fromEntries(entries) });

  async function watch(watcher: Watcher): Promise<void> {
    wrapExecute(baseOf(driver, 'execute'));
    interceptors.set(executor, (name, run) => {
      if (name === 'quit') adapter.isOpen = false;
      if (NOT_FOR_PAGE.test(name)) return run();
      if (READS.test(name)) return watcher.run(name, 'reads', run);
      return watcher.run(name, RUNS_SCRIPT.test(name) ? 'scripts' : 'acts', run);
    });
  }
  return Object.assign(adapter, { watch });
}

/** Every command of a driver and its elements goes through its `execute`. */
function wrapExecute(prototype: Untyped): void {
  if (wrapped.has(prototype)) return;
  wrapped.add(prototype);
  const { execute } = prototype;
  prototype.execute = function (this: Untyped, command: Untyped): Promise<unknown> {
    const run = (): Promise<unknown> => execute.call(this, command);
    return interceptors.get(this.getExecutor())?.(String(command.getName()), run) ?? run();
  };
}
