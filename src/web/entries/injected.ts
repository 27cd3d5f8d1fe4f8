/** What WebDriver runs in another site's page, or in that of a Node spec. */
import makeJQuery from 'jquery';
import { type Injected, INJECTED_KEY } from '../../core/protocol/index.js';
import { toBase64 } from '../../core/text/base64.js';
import { type Scope, scopeOf } from '../probe/engine/scope.js';
import { restoreStorage, saveStorage } from '../../helpers/dom/storage-state.js';
import {
  beginFilling,
  beginTyping,
  chooseByScript,
  fileInputOf,
  optionsOf,
  toggleOf,
} from '../../helpers/dom/fields.js';
import { dropByScript, isDraggable } from '../../helpers/dom/drop.js';
import { focus } from '../../helpers/dom/focus.js';
import { handOver } from '../../helpers/dom/handover.js';
import { type Aim, type Needs, reachAny } from '../../helpers/dom/reach.js';
import { select } from '../../helpers/dom/selectors.js';

let jQuery: JQueryStatic | undefined;

function matchesOf(selector: string): Element[] {
  // The build turns the package into a function of the window that it is to work on.
  jQuery ??= (makeJQuery as unknown as (target: Window, trust: unknown) => JQueryStatic)(window, trust());
  return select(jQuery, document, selector);
}

/** A page may require Trusted Types, and jQuery sets some markup as it starts. */
function trust(): (markup: string) => unknown {
  try {
    const policy = Reflect.get(window, 'trustedTypes').createPolicy('autowait', { createHTML: String });
    return (markup) => policy.createHTML(markup);
  } catch {
    return String;
  }
}

function use<T>(selector: string, needs: Needs, work: (aim: Aim) => T): T | string {
  const found = reachAny(matchesOf(selector), needs);
  return typeof found === 'string' ? found : work(found);
}

const injected: Injected = {
  point: (selector, needs) => use(selector, { ...needs, uncovered: true }, ({ x, y }) => ({ x, y })),
  write: (selector, text, replaces, action) =>
    use(selector, { enabled: true }, ({ element }) => {
      const { keys, needsEnd } = (replaces ? beginFilling : beginTyping)(element, text, action);
      return { keys, needsEnd };
    }),
  focus: (selector, action) =>
    use(selector, { enabled: true }, ({ element }) => ({ needsEnd: focus(element, action).needsEnd })),
  select: (selector, options) =>
    use(selector, { enabled: true }, ({ element }): true => {
      chooseByScript(element as HTMLSelectElement, optionsOf(element, options).chosen);
      return true;
    }),
  check: (selector, on, action) =>
    use(selector, { hidden: true }, ({ element }) => {
      const toggle = toggleOf(element, on, action);
      const found = toggle && reachAny([toggle], { enabled: true, uncovered: true });
      return typeof found === 'object' ? { point: { x: found.x, y: found.y } } : (found ?? {});
    }),
  async drop(selector, onto) {
    const end = reachAny(matchesOf(onto), { uncovered: true });
    const from = reachAny(matchesOf(selector), { uncovered: true });
    if (typeof from === 'string' || typeof end === 'string') return typeof from === 'string' ? from : (end as string);
    if (!isDraggable(from.element)) return false;
    const findEnd = async (): Promise<Aim> => {
      const now = reachAny(matchesOf(onto), { uncovered: true, mayBeUnder: true });
      return typeof now === 'string' ? end : now;
    };
    await dropByScript(from.element, from, findEnd, () => (scopeOf(window) as Scope).engine.clock.frame());
    return true;
  },
  upload: (selector, count, action) =>
    use(selector, { hidden: true, enabled: true }, ({ element }): true => {
      handOver(Object.assign(fileInputOf(element, count, action), { value: '' }));
      return true;
    }),
  text(selector) {
    const matches = matchesOf(selector);
    return matches.length > 0 ? { text: matches.map((one) => one.textContent).join('') } : 'no element matches it';
  },
  async fetch(url) {
    const { fetch, arrayBuffer } = (scopeOf(window) as Scope).engine.untracked;
    const response = await fetch(url);
    if (!response.ok) throw new Error(`it answered ${response.status}`);
    return toBase64(new Uint8Array(await arrayBuffer.call(response)));
  },
  saveStorage: () => saveStorage(window),
  restoreStorage,
};

Object.defineProperty(window, Symbol.for(INJECTED_KEY), { value: injected, configurable: true });
