import { answerStub } from '../../helpers/network.js';
import { setRuntime } from '../../helpers/page/runtime.js';
import { engine, provide, scope } from '../harness/context.js';
import * as helpers from '../helpers/index.js';
import { endFile, pageRuntime } from '../helpers/page.js';

/** Makes this window the one in which tests run. */
export function begin(): void {
  scope.hasTests = engine.hasTests = true;
  // The probe has taken this page's load for the app's.
  engine.journal.drop('actions');
  setRuntime(pageRuntime);
  engine.network.askSpec = answerStub;
  endFile();
  provide('autowait', { ...helpers });
  // The counters that coverage adds are no leak of a test's.
  if (engine.config.coverage) provide('__coverage__', undefined);
}
