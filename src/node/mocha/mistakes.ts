import { relative } from 'node:path';
import { missingName } from '../../core/explain/names.js';
import type { MochaOptions, Runnable } from '../../core/steps/mocha.js';
import { messageOf } from '../../core/text/errors.js';
import { HELPERS } from '../../helpers/names.js';

const PAGE_SET_UP =
  'Set-up for the page goes in a module that the specs import, or that both --file and "pageSpecs" name.';
const LACKS_PLUGIN =
  /Invalid Chai property|(expect\(.*\)|\.should)\.[\w.]*( is not a function|'?\) is undefined)|Cannot read propert.* of undefined \(reading '(a|an|be|have|equal|eql|not)'\)/;
const OF_THE_BROWSER = /^(window|document|location|localStorage|sessionStorage|HTMLElement)$/;

/** The user's own files and packages that Mocha loads in Node ahead of the specs. */
export function setUpsOf({ require: required, file }: MochaOptions, pageSpecs: string[]): string[] {
  const named = (flag: string, values: unknown): string[] =>
    [values ?? []]
      .flat()
      .map(String)
      .filter((value) => !/(^|[\\/])autowait([\\/]dist[\\/]index\.js)?$/.test(value))
      .filter((value) => !pageSpecs.some((path) => relative(path, value) === ''))
      .map((value) => `--${flag} ${value}`);
  return [...named('require', required), ...named('file', file)];
}

/** A page spec has failed for lack of something. Tells if Node may have got it in its place. */
export function explainInPageSpec(error: unknown, setUps: string[]): string {
  const name = missingName(error);
  const isInNode = name === undefined ? LACKS_PLUGIN.test(messageOf(error)) : name in globalThis;
  if (!isInNode || setUps.length === 0 || /^(process|Buffer|setImmediate)$/.test(name ?? '')) return '';
  return `What ${setUps.join(' and ')} sets up stays in Node, and this spec runs in the browser. ${PAGE_SET_UP}`;
}

/** A step in Node has failed for lack of something that only a page has. */
export function explainInNode(error: unknown, { type, parent, file }: Runnable): string {
  const name = missingName(error) ?? '';
  const isHelper = HELPERS.includes(name);
  if (name === 'browser') return `Import it: import { browser } from 'autowait'.`;
  if (!isHelper && !OF_THE_BROWSER.test(name)) return '';
  if (type === 'hook' && parent?.root && !file)
    return `This root hook came with --require, so it runs in Node, which has no ${name}. ${PAGE_SET_UP}`;
  const advice =
    isHelper && name !== 'S'
      ? `Import it from 'autowait/page', which also makes the file a page spec.`
      : 'To run the file in the browser, name it in the "pageSpecs" setting, and not in "nodeSpecs".';
  return `This step ran in Node, which has no ${name}. ${advice}`;
}
