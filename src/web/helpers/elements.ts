import { poll } from '../../core/steps/until.js';
import { clock, engine } from '../harness/context.js';
import { settler } from '../harness/settler.js';
import { queue } from './queue.js';
import { S } from './sut.js';

/** Settles, waits for `selector` to match, and gives the matches. */
export function findElement<E extends Element = HTMLElement>(selector: string): Promise<JQuery<E>> {
  return queue.add(() => find<E>(selector));
}

/** Settles, waits for `selector` to match, and gives the text of the matches. */
export function getText(selector: string): Promise<string> {
  return queue.add(async () => (await find(selector)).text());
}

async function find<E extends Element>(selector: string): Promise<JQuery<E>> {
  await settler.settle();
  // A selector that cannot be parsed throws here, at once.
  if (S(selector).length > 0) return S(selector) as unknown as JQuery<E>;
  await poll(() => S(selector).length, engine.config.timeout, clock, `for an element that matches ${selector}`);
  await settler.settle();
  return S(selector) as unknown as JQuery<E>;
}
