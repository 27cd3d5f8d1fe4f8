import { poll } from '../core/steps/until.js';
import { clock, engine } from '../web/harness/context.js';
import { settler } from '../web/harness/settler.js';
import { container } from '../web/harness/container.js';
import { watchActions } from '../web/helpers/jquery-actions.js';
import { textElsewhere } from '../web/helpers/elsewhere.js';
import { queue } from '../web/helpers/queue.js';
import { matchesOf, pageJQuery } from './user/targets.js';

/** Settles, waits for `selector` to match, and gives the matches. */
export function findElement<E extends Element = HTMLElement>(selector: string): Promise<JQuery<E>> {
  return queue.add(async () => {
    await settler.settle();
    return find<E>(selector);
  });
}

/** Settles, waits for `selector` to match, and gives the text of the matches. */
export function getText(selector: string): Promise<string> {
  return queue.add(async () => {
    await settler.settle();
    return (container.isCrossOrigin ? await textElsewhere(selector) : undefined) ?? (await find(selector)).text();
  });
}

async function find<E extends Element>(selector: string): Promise<JQuery<E>> {
  // A selector that cannot be parsed throws here, at once.
  if (matchesOf(selector).length === 0) {
    await poll(
      () => matchesOf(selector).length,
      engine.config.timeout,
      clock,
      `for an element that matches ${selector}`,
    );
    await settler.settle();
  }
  const [jQuery] = pageJQuery();
  return watchActions(jQuery(matchesOf(selector)), `findElement(${JSON.stringify(selector)})`) as JQuery<E>;
}
