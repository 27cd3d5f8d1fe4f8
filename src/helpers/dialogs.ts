import { engine } from '../web/harness/context.js';
import type { DialogHandler } from '../web/probe/engine/engine.js';

const MAX_SEEN = 100;

export interface Dialog {
  type: 'alert' | 'confirm' | 'prompt' | 'beforeunload';
  message: string;
}

export interface Dialogs {
  /** Sets the answer to the next `confirm`, `prompt` or leave prompt. Left alone, each is accepted. */
  answer(answer: boolean | string | null): void;
  /** The dialogs that the app has opened in this spec file, oldest first. */
  readonly seen: Dialog[];
}

const answers: Array<boolean | string | null> = [];

export const dialogs: Dialogs = {
  answer(answer) {
    engine.observer.noteAction();
    answers.push(answer);
  },
  seen: [],
};

export const dialogHandler: DialogHandler = {
  answer: answerDialog,
  refusesNext: () => answers[0] === false || answers[0] === null,
};

function answerDialog(type: Dialog['type'], message: string, suggestion: string): unknown {
  if (dialogs.seen.push({ type, message }) > MAX_SEEN) dialogs.seen.shift();
  if (type === 'alert') return undefined;
  const answer = answers.length > 0 ? answers.shift() : true;
  if (type !== 'prompt') return answer !== false && answer !== null;
  if (answer === true) return suggestion;
  return answer === false ? null : answer;
}

export function forgetDialogs(): void {
  answers.length = dialogs.seen.length = 0;
}
