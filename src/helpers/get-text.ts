import { poll } from '../core/steps/until.js';
import { type Call, enqueue } from './page/call.js';
import { inPage } from './page/page-function.js';
import { runtime } from './page/runtime.js';
import { checkTarget, isLocator, type Locator, matchesOf, nameOf, requireMatches } from './user/targets.js';

/** Settles, waits for `target` to match, and gives the text of the matches. */
export function getText(target: string | Locator): Promise<string> {
  return enqueue('getText()', (call) => textOnceFound(call, target));
}

export async function textOnceFound(call: Call, target: string | Locator): Promise<string> {
  const read = (isRequired = false): Promise<string | null> =>
    call.retry(`read ${nameOf(target)}`, (page) => page.run(textOf, target, isRequired));
  await call.settle();
  checkTarget(target, call.page);
  call.page.noteRead();
  // A selector that cannot be parsed throws here, at once.
  const text = await read();
  if (text !== null) return text;
  const isThere = async (): Promise<boolean> => call.queue.isCancelled || (await read()) !== null;
  if (isLocator(target)) await read(true);
  else await poll(isThere, call.timeout, runtime.timers, `for an element that matches ${target}`);
  await call.settle();
  return (await read(isLocator(target))) ?? '';
}

const textOf = inPage('textOf', (context, target: string | Locator, isRequired: boolean) => {
  const matches = matchesOf(context, target);
  context.engine.history.noteRead(nameOf(target), matches);
  if (!isRequired && matches.length === 0) return null;
  return requireMatches(context, target)
    .map((one) => one.textContent)
    .join('');
});
