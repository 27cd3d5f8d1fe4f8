import type { Dialog, DialogAnswer } from '../core/protocol/index.js';
import { configure, readSeen } from './page/call.js';
import { runtime } from './page/runtime.js';

export interface Dialogs {
  /** Sets the answer to the next `confirm`, `prompt` or leave prompt. Left alone, each is accepted. */
  answer(answer: DialogAnswer): void;
  /** The dialogs that the app has opened in this spec file, oldest first. */
  readonly seen: Dialog[];
}

let lastId = 0;

/** In a Node spec, dialogs stay native until the file uses this. */
export const dialogs: Dialogs = {
  answer(answer) {
    const page = runtime.page('dialogs.answer()');
    page.noteAction();
    void configure(page, { answers: [...(page.setup.answers ?? []), { id: ++lastId, answer }] });
  },
  get seen() {
    const page = runtime.page('dialogs.seen');
    if (!page.setup.answers) void configure(page, { answers: [] });
    return readSeen('dialogs.seen').dialogs;
  },
};
