import type { Browser } from 'webdriverio';
import { timers } from '../process/time.js';
import { makeWait, poll, type Wait } from '../../core/steps/until.js';
import { marked } from '../../core/steps/without-waiting.js';
import { currentStep } from './steps.js';

/** WebdriverIO's browser, on the app. It settles after each command that acts on the page. */
export const browser = new Proxy({} as Browser, {
  get(_target, key): unknown {
    // Module loaders and loggers look for these.
    if (typeof key === 'symbol' || key === 'then' || key === '__esModule') return undefined;
    const step = currentStep(`browser.${key}`);
    const { app } = step;
    if (!app.browser)
      return later(step.excuse(() => app.open(true).then(async () => member(await app.connect(), key))));
    return member(app.browser, key).value;
  },
  set: (_target, key, value): boolean => Reflect.set(currentStep('browser').app.browser ?? {}, key, value),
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

/** Opens a path of the app, and waits for it to settle. */
export function visit(path: string): Promise<void> {
  const step = currentStep('visit()');
  return step.excuse(async () => {
    await step.app.open(true);
    await (await step.app.connect()).url(step.app.urlOf(path));
  });
}

/** Waits, inside a step, as the run does between steps. */
export function settled(): Promise<void> {
  const step = currentStep('settled()');
  return step.excuse(() => step.app.open(true).then(() => step.app.settler.settle()));
}

/** Saves `name.png`, and gives its path. */
export function screenshot(name: string): Promise<string> {
  const step = currentStep('screenshot()');
  return step.excuse(() => step.app.open(true).then(() => step.app.screenshot(name)));
}

export const wait: Wait = makeWait((condition) => {
  const step = currentStep('wait.until()');
  return step.excuse(() => poll(condition, step.surroundings.settings().timeout, timers));
});

/** Wraps a hook or a test so that the next step sees the app mid-flight. */
export function withoutWaiting<Step extends (...args: never[]) => unknown>(step: Step): Step {
  return marked(step, () => (currentStep('withoutWaiting()').hurried = true));
}
