import { dialogHandler } from '../../helpers/dialogs.js';
import { engine, provide, scope } from '../harness/context.js';
import * as helpers from '../helpers/index.js';

/** Makes this window the one in which tests run. */
export function begin(): void {
  scope.hasTests = engine.hasTests = true;
  engine.dialogHandler = dialogHandler;
  provide('autowait', { ...helpers });
  // The counters that coverage adds are no leak of a test's.
  if (engine.config.coverage) provide('__coverage__', undefined);
}
