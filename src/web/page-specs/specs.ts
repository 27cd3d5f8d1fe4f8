import { type LoadRequest, OWN_PATH, SPECS_KEY } from '../../core/protocol/index.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { applyOptions, type Context, type MochaClass, type Suite } from '../../core/steps/mocha.js';
import { forgetDialogs } from '../helpers/dialogs.js';
import { open } from '../helpers/visit.js';
import { config, engine, provide } from '../harness/context.js';
import { isEscape } from './escapes.js';
import * as helpers from '../helpers/index.js';
import { stage } from '../harness/stage.js';
import { failStep } from '../harness/steps.js';
import { prepareStorage } from '../harness/storage.js';

/** What the bundle fills in. */
interface Bundle {
  helpers: typeof helpers;
  provide: typeof provide;
  problem?: string;
  files: Array<[name: string, load: () => Promise<unknown>]>;
}

/** Loads the bundle of page specs. Gives a suite for each file, which holds what the file has at its top level. */
export async function loadSpecs(request: LoadRequest): Promise<Suite[]> {
  const { Mocha, mocha } = window as unknown as { Mocha: MochaClass & { Context: new () => Context }; mocha: object };
  const define = Mocha.interfaces[request.ui];
  if (!define)
    throw new AutowaitError(`Page specs cannot use the interface "${request.ui}". Use bdd, tdd, qunit or exports.`);
  const bundle: Bundle = { helpers, provide, files: [] };
  Reflect.set(window, Symbol.for(SPECS_KEY), bundle);
  provide('S', helpers.S);
  provide('wait', helpers.wait);
  // A listener of the spec's can throw inside the app's window. What the app throws was made there.
  engine.claimError = (error): boolean => isEscape(error) || (error instanceof Error && failStep(error));
  // A classic script, since a module would make old specs strict.
  const script = Object.assign(document.createElement('script'), { src: `${OWN_PATH}specs.js` });
  await new Promise((resolve) => {
    for (const type of ['load', 'error']) script.addEventListener(type, resolve);
    document.head.append(script);
  });
  if (bundle.files.length === 0)
    throw new AutowaitError(bundle.problem ?? 'The browser could not run the bundle of page specs.');

  const context = new Mocha.Context();
  const suites: Suite[] = [];
  for (const [file, load] of bundle.files) {
    const suite = Object.assign(new Mocha.Suite('', context, true), { ctx: context, file });
    applyOptions(suite, request);
    define(suite);
    suite.emit('pre-require', window, file, mocha);
    try {
      suite.emit('require', await load(), file, mocha);
    } catch (thrown) {
      const error = thrown instanceof Error ? thrown : new Error(messageOf(thrown));
      const stack = error.stack?.replace(error.message, '');
      throw Object.assign(new Error(`${file} threw as it loaded: ${error.name}: ${error.message}`), { stack });
    }
    suites.push(suite);
  }
  return suites;
}

export function closeApp(): void {
  // First, so that no answer that is left over refuses to leave.
  forgetDialogs();
  stage.close();
}

/** Puts the app in the state in which each spec file starts. */
export async function prepareApp(clear: boolean): Promise<void> {
  closeApp();
  await prepareStorage(clear);
  forgetDialogs();
  engine.journal.take();
}

export async function openApp(): Promise<void> {
  await open(new URL(config.startPath, location.origin + config.basePath).href);
}
