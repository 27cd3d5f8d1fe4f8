import type { Browser } from 'webdriverio';
import { timers } from '../process/time.js';
import { makeWait, poll, type Wait } from '../../core/steps/until.js';
import { marked } from '../../helpers/without-waiting.js';
import type { NodeApp } from './app.js';
import { currentStep, steps } from './steps.js';

/** WebdriverIO's browser, on the app. It settles after each command that acts on the page. */
export const browser = new Proxy({} as Browser, {
  get(_target, key): unknown {
    // Module loaders and loggers look for these.
    if (typeof key === 'symbol' || key === 'then' || key === '__esModule') return undefined;
    const app = currentStep(`browser.${key}`).app.use();
    if (!app.browser) return later(inOpenApp(`browser.${key}`, async () => member(await app.connect(), key)));
    return member(app.browser, key).value;
  },
  set: (_target, key, value): boolean => Reflect.set(currentStep('browser').app.use().browser ?? {}, key, value),
});

/** Values travel in boxes, since a promise would unwrap WebdriverIO's chains. */
interface Box {
  value: unknown;
}

function member(owner: unknown, key: PropertyKey): Box {
  const value: unknown = Reflect.get(owner as object, key);
  return {
    value:
      typeof value === 'function' && key !== 'constructor'
        ? (...args: unknown[]): unknown => Reflect.apply(value, owner, args)
        : value,
  };
}

/** Stands in for a part of the browser while that starts: in a root hook, or in a file not known to be a Node spec. */
function later(box: Promise<Box>): unknown {
  return new Proxy(() => {}, {
    get(_target, key): unknown {
      if (key !== 'then' && key !== 'catch' && key !== 'finally')
        return later(box.then(({ value }) => member(value, key)));
      const result = box.then(({ value }) => value);
      return result[key].bind(result);
    },
    apply: (_target, _self, args): unknown =>
      later(box.then(({ value }) => ({ value: Reflect.apply(value as () => unknown, undefined, args) }))),
  });
}

function inOpenApp<T>(helper: string, work: (app: NodeApp) => Promise<T>): Promise<T> {
  const step = currentStep(helper);
  return steps.helper(async () => {
    const app = step.app.use();
    await app.open(true);
    return work(app);
  });
}

/** Opens a path of the app, and waits for it to settle. */
export function visit(path: string): Promise<void> {
  return inOpenApp('visit()', async (app) => {
    await (await app.connect()).url(app.urlOf(path));
  });
}

/** Waits, inside a step, as the run does between steps. */
export function settled(): Promise<void> {
  return inOpenApp('settled()', (app) => app.settler.settle());
}

/** Saves `name.png`, and gives its path. */
export function screenshot(name: string): Promise<string> {
  return inOpenApp('screenshot()', (app) => app.screenshot(name));
}

export const wait: Wait = makeWait((condition) => {
  const { app } = currentStep('wait.until()');
  const refresh = async (): Promise<unknown> => {
    const { traffic, settler } = app.isUsed ? app.use() : {};
    return traffic?.isRead && settler?.collect({});
  };
  const fresh = Object.assign(() => refresh().then(condition), { toString: () => String(condition) });
  return steps.helper(() => poll(fresh, app.settings.timeout, timers));
});

/** Wraps a hook or a test so that the next step sees the app mid-flight. */
export function withoutWaiting<Step extends (...args: never[]) => unknown>(step: Step): Step {
  return marked(step, () => {
    currentStep('withoutWaiting()').withoutWaiting = true;
  });
}
