import { LISTS, type LoadRequest, OWN_PATH, SPECS_KEY } from '../../core/protocol/index.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { applyOptions, type Context, type MochaClass, shareTopLevelHooks, type Suite } from '../../core/steps/mocha.js';
import { clock, engine, provide } from '../harness/context.js';
import { isFrameBusting } from './frame-busting.js';
import * as helpers from '../helpers/index.js';
import { ownJQuery } from '../helpers/jquery.js';
import { failStep } from '../harness/steps.js';
import { explainName } from './mistakes.js';
import { SetUps } from './set-ups.js';
import { answerCommand } from './web-test-runner.js';

/** What the bundle is given, and what it fills in. */
interface Bundle {
  helpers: typeof helpers;
  provide: typeof provide;
  ownJQuery: typeof ownJQuery;
  answerCommand: typeof answerCommand;
  watch: SetUps['watch'];
  problem?: string;
  styles?: Array<[css: string, files: number[]]>;
  files: Array<[name: string, path: string, load: () => Promise<{ default?: unknown }>]>;
}

export interface SpecFile {
  /** Holds what the file has at its top level. It is empty if the file threw. */
  suite: Suite;
  error?: Error | undefined;
}

interface WithMocha {
  Mocha: MochaClass & { Context: new () => Context };
  mocha: object;
}

export async function loadSpecs(request: LoadRequest): Promise<SpecFile[]> {
  const { Mocha, mocha } = window as unknown as WithMocha;
  const define = Mocha.interfaces[request.ui];
  if (!define)
    throw new AutowaitError(`Page specs cannot use the interface "${request.ui}". Use bdd, tdd, qunit or exports.`);
  const setUps = new SetUps();
  const bundle = await loadBundle(setUps);
  const wanted = request.files ?? [...bundle.files.keys()];
  const styles = bundle.styles?.filter(([, importers]) => importers.some((file) => wanted.includes(file))) ?? [];
  if (styles.length > 0)
    document.head.append(
      Object.assign(document.createElement('style'), { textContent: styles.map(([css]) => css).join('') }),
    );
  const context = new Mocha.Context();
  const files: SpecFile[] = [];
  for (const [name, file, load] of wanted.flatMap((index) => bundle.files.slice(index, index + 1))) {
    const suite = Object.assign(new Mocha.Suite('', context, true), { ctx: context, file });
    applyOptions(suite, request);
    suite.bail(request.bail);
    define(suite);
    enterFile(suite);
    setUps.file = suite;
    try {
      const module = await inTime(load());
      suite.emit('require', module.default ?? module, file, mocha);
      files.push({ suite });
    } catch (thrown) {
      for (const list of LISTS) suite[list] = [];
      files.push({ suite, error: loadError(name, thrown) });
    }
  }
  setUps.file = undefined;
  shareTopLevelHooks(files.map(({ suite }) => suite));
  return files;
}

/** Has `describe`, `it` and the hooks add to this file, also when a step calls them. */
export function enterFile(suite: Suite): void {
  suite.emit('pre-require', window, suite.file, (window as unknown as WithMocha).mocha);
}

async function loadBundle({ watch }: SetUps): Promise<Bundle> {
  const bundle: Bundle = { helpers, provide, ownJQuery, answerCommand, watch, files: [] };
  Reflect.set(window, Symbol.for(SPECS_KEY), bundle);
  provide('S', helpers.S);
  provide('wait', helpers.wait);
  // A listener of the spec's can throw inside the app's window. What the app throws was made there.
  engine.claimError = (error): boolean => isFrameBusting(error) || (error instanceof Error && failStep(error));
  // A classic script, since a module would make old specs strict.
  const script = Object.assign(document.createElement('script'), { src: `${OWN_PATH}specs.js` });
  await new Promise((resolve) => {
    for (const type of ['load', 'error']) script.addEventListener(type, resolve);
    document.head.append(script);
  });
  script.remove();
  if (bundle.files.length === 0)
    throw new AutowaitError(bundle.problem ?? 'The browser could not run the bundle of page specs.');
  return bundle;
}

/** A module may await something that never comes. */
function inTime<T>(loading: Promise<T>): Promise<T> {
  const { timeout } = engine.config;
  return new Promise((resolve, reject) => {
    const text = `It was still loading after ${timeout} ms. Look for an await at the top level of it or of its imports. If it is only slow, raise the "timeout" setting.`;
    const timer = clock.setTimeout(() => reject(new AutowaitError(text)), timeout);
    loading.then(resolve, reject).finally(() => clock.clearTimeout(timer));
  });
}

function loadError(name: string, thrown: unknown): Error {
  const error = thrown instanceof Error ? thrown : new Error(messageOf(thrown));
  const stack = error.stack?.replace(error.message, '');
  const lines = [`${name} threw as it loaded: ${error.name}: ${error.message}`, explainName(error)];
  return Object.assign(new Error(lines.filter(Boolean).join('\n')), { stack, name: error.name });
}
