/** The page's halves of the helpers, for a driver to run in another site's page or in that of a Node spec. */
import { INJECTED_KEY, type InjectedCall } from '../../core/protocol/index.js';
import { select } from '../../helpers/dom/selectors.js';
import '../../helpers/index.js';
import '../../helpers/page/fetch-url.js';
import { answerCall, type PageContext } from '../../helpers/page/page-function.js';
import { engine } from '../harness/context.js';
import { jQueryOf } from '../helpers/jquery.js';

// A test may stub these.
const { parse, stringify } = JSON;

const context: PageContext = {
  engine,
  window,
  hasRealInput: true,
  find: (selector) => select(jQueryOf(window), document, selector),
};
const value = async (json: string): Promise<string> =>
  stringify(await answerCall(context, parse(json) as InjectedCall));
Object.defineProperty(window, Symbol.for(INJECTED_KEY), { value, configurable: true });
