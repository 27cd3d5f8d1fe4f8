import { AutowaitError } from '../../core/text/errors.js';
import { engine } from '../harness/context.js';
import { failStep } from '../harness/steps.js';
import { pageRuntime } from './page.js';
import type { AppWindow } from './sut.js';

/** Calls `callback` with each new window of the app, ahead of its first script, until the file ends. */
export function beforeLoad(callback: (window: AppWindow) => unknown): void {
  if (typeof callback !== 'function')
    throw new AutowaitError('beforeLoad() takes a function, which gets each new window of the app.');
  pageRuntime.requireStep('beforeLoad()');
  engine.observer.noteAction();
  engine.beforeLoad.push((app) => {
    try {
      callback(app as AppWindow);
    } catch (error) {
      if (!failStep(error)) reportError(error);
    }
  });
}
