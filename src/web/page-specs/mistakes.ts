import { missingName } from '../../core/explain/names.js';
import { OWN_PATH } from '../../core/protocol/index.js';
import { HELPERS } from '../../helpers/names.js';
import { engine } from '../harness/context.js';
import { documentOf } from '../probe/platform/windows.js';
import { afterwards, wrapInherited } from '../probe/platform/wrap.js';

const OF_NODE = /^(process|Buffer|__dirname|__filename|setImmediate|module|exports|require)$/;
const LOOK_UPS = ['querySelector', 'querySelectorAll', 'getElementById', 'getElementsByClassName', 'getElementsByName'];
const USES_OWN_WINDOW = /(?<![\w$.])(document|window|location)\./;
const NOT_THE_APPS = "A spec's own window and document are not the app's. Use S(), sut() or sut().document.";
const MAX_MISSES = 5;
const WRAPPER_FRAMES = 4;

const { querySelector } = Document.prototype;

/** Tells what a name is that a spec has used without having it. */
export function explainName(error: unknown): string | undefined {
  const name = missingName(error);
  if (name === undefined) return undefined;
  if (HELPERS.includes(name)) return `Import it: import { ${name} } from 'autowait/page'.`;
  if (OF_NODE.test(name)) return `${name} exists only in Node, and a page spec runs in the browser.`;
  if (name === '$' || name === 'jQuery') return "In a page spec, jQuery on the app's page is called S.";
  if (name === 'browser') return 'Only a Node spec has "browser". A page spec imports from \'autowait/page\'.';
  return appPage() && name in (engine.app as { window: Window }).window
    ? `${name} is a global of the app, whose window is not the spec's. Use sut().${name}.`
    : undefined;
}

/** Finds out when a spec looks in its own document for what the app's has. */
export class OwnDocument {
  #misses: Array<[method: string, query: string]> = [];
  #hasWarned = false;

  constructor() {
    for (const method of LOOK_UPS) {
      const note = (_self: unknown, [query]: unknown[], found: unknown): void => {
        if (engine.ledger.flags.inStep && isEmpty(found) && this.#misses.length < MAX_MISSES && isSpecsCall())
          this.#misses.push([method, String(query)]);
      };
      wrapInherited(document, method, afterwards(note));
    }
  }

  /** Gives a hint for a step that failed. One that passed may have done so wrongly, which gets a warning. */
  explain(failed: boolean, body: string): string | undefined {
    const page = appPage();
    const misses = this.#misses.splice(0);
    if (!page) return undefined;
    const hasIt = ([method, query]: [string, string]): boolean =>
      !isEmpty(Reflect.apply(Reflect.get(Document.prototype, method) as () => unknown, page, [query]));
    const [method, query] = misses.find(hasIt) ?? [];
    const found = method && `document.${method}(${JSON.stringify(query)}) found nothing, and the app has a match. `;
    if (failed) return found || (USES_OWN_WINDOW.test(body) && isBare()) ? `${found ?? ''}${NOT_THE_APPS}` : undefined;
    if (found && !this.#hasWarned) console.warn(`autowait: ${found}${NOT_THE_APPS}`);
    this.#hasWarned ||= Boolean(found);
    return undefined;
  }
}

/** Our own code looks in this document too, and may do so for a spec. It is then further from the spec's frame. */
function isSpecsCall(): boolean {
  const frames = String(new Error().stack).match(/.*:\d+:\d+/g) ?? [];
  return frames.slice(0, WRAPPER_FRAMES + 1).some((frame) => frame.includes(`${OWN_PATH}specs.js`));
}

function appPage(): Document | undefined {
  return engine.app && documentOf(engine.app.window);
}

function isEmpty(found: unknown): boolean {
  return found === null || (!(found as Node).nodeType && (found as NodeList).length === 0);
}

/** Whether no test has rendered anything here. */
function isBare(): boolean {
  return querySelector.call(document, 'body > *') === null;
}
