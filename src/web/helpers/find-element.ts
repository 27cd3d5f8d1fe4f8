import { textOnceFound } from '../../helpers/get-text.js';
import { enqueue } from '../../helpers/page/call.js';
import { type Locator, matchesOf, nameOf } from '../../helpers/user/targets.js';
import { watchActions } from './jquery-actions.js';
import { context, pageJQuery } from './page.js';

/** Settles, waits for `selector` to match, and gives the matches. */
export function findElement<E extends Element = HTMLElement>(selector: string | Locator): Promise<JQuery<E>> {
  return enqueue('findElement()', async (call) => {
    await textOnceFound(call, selector);
    const found = pageJQuery()(matchesOf(context, selector));
    return watchActions(found, `findElement(${JSON.stringify(nameOf(selector))})`) as JQuery<E>;
  });
}
