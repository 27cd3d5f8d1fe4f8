import { patchMethod } from '../patch.js';
import type { Scope } from '../scope.js';

/** A native dialog would stop the tests along with the app, since they share a thread. */
export function answerDialogs({ engine }: Scope): void {
  for (const type of ['alert', 'confirm', 'prompt'] as const) {
    patchMethod(window, type, (call, _self, [message = '', suggestion = '']) =>
      engine.answerDialog ? engine.answerDialog(type, String(message), String(suggestion)) : call(),
    );
  }
  patchMethod(window, 'print', (call) => (engine.answerDialog ? undefined : call()));
}
