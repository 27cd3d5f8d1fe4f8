import { poll } from '../../core/steps/until.js';
import { clock, engine } from '../harness/context.js';
import { settle } from '../harness/settling.js';
import { action } from '../harness/steps.js';
import { S } from './sut.js';

/** Settles, waits for `selector` to match, and gives the matches. */
export function findElement<E extends Element = HTMLElement>(selector: string): Promise<JQuery<E>> {
  return action(() => find<E>(selector));
}

/** Settles, waits for `selector` to match, and gives the text of the matches. */
export function getText(selector: string): Promise<string> {
  return action(async () => (await find(selector)).text());
}

async function find<E extends Element>(selector: string): Promise<JQuery<E>> {
  await settle();
  // A selector that cannot be parsed throws here, at once.
  if (S(selector).length > 0) return S(selector) as unknown as JQuery<E>;
  await poll(() => S(selector).length, engine.config.timeout, clock, `for an element that matches ${selector}`);
  await settle();
  return S(selector) as unknown as JQuery<E>;
}
