import { poll } from '../core/steps/until.js';
import { type Call, enqueue } from './page/call.js';
import { inPage } from './page/page-function.js';
import { runtime } from './page/runtime.js';
import { checkTarget, matchesOf } from './user/targets.js';

/** Settles, waits for `selector` to match, and gives the text of the matches. */
export function getText(selector: string): Promise<string> {
  return enqueue('getText()', (call) => textOnceFound(call, selector));
}

export async function textOnceFound(call: Call, selector: string): Promise<string> {
  const read = (): Promise<string | null> => call.retry(`read ${selector}`, (page) => page.run(textOf, selector));
  await call.settle();
  checkTarget(selector, call.page);
  call.page.noteRead();
  // A selector that cannot be parsed throws here, at once.
  const text = await read();
  if (text !== null) return text;
  const isThere = async (): Promise<boolean> => call.queue.isCancelled || (await read()) !== null;
  await poll(isThere, call.timeout, runtime.timers, `for an element that matches ${selector}`);
  await call.settle();
  return (await read()) ?? '';
}

const textOf = inPage('textOf', (context, selector: string) => {
  const matches = matchesOf(context, selector);
  return matches.length > 0 ? matches.map((one) => one.textContent).join('') : null;
});
