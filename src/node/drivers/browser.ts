import type { Browser } from 'webdriverio';
import { currentStep, steps } from './steps.js';

/** WebdriverIO's browser, on the app. It settles after each command that acts on the page. */
export const browser = new Proxy({} as Browser, {
  get(_target, key): unknown {
    // Module loaders and loggers look for these.
    if (typeof key === 'symbol' || key === 'then' || key === '__esModule') return undefined;
    const app = currentStep(`browser.${key}`).app.use();
    if (app.browser) return member(app.browser, key).value;
    return later(steps.helper(() => app.open(true).then(async () => member(await app.connect(), key))));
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
