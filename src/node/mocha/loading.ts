import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { isModuleNamespaceObject } from 'node:util/types';
import type { BrowserName } from '../settings/types.js';
import { type Mocha, type MochaClass, shareTopLevelHooks, type Suite } from '../../core/steps/mocha.js';
import type { Classified, Classifier } from '../specs/classify.js';
import { addFileSuite, addSuite, capture, type SpecFile } from './files.js';
import { NodeSetUps } from './set-ups.js';

let copies = 0;

/**
 * Loads the files that run in Node, and gives each file that needs a browser its suite, in Mocha's order.
 * With several browsers, each has a suite with its name, and its own copy of those files.
 */
export async function loadFiles(
  Mocha: MochaClass,
  mocha: Mocha,
  classifier: Classifier,
  browsers: BrowserName[],
  load: () => unknown,
): Promise<SpecFile[]> {
  const { suite: root, files: given } = mocha;
  const paths = given.map((file) => resolve(file));
  const kinds = await Promise.all(paths.map((path) => classifier.classify(path)));
  const setUps = new NodeSetUps(root, classifier);
  const loadOne = async (path: string): Promise<void> => {
    mocha.files = [path];
    try {
      await load();
    } finally {
      mocha.files = given;
    }
  };
  const files: SpecFile[] = [];
  for (const [round, browser] of browsers.entries()) {
    let parent: Suite | undefined = browsers.length > 1 ? undefined : root;
    for (const [index, path] of paths.entries()) {
      const { kind, ...traits } = kinds[index] as Classified;
      if (kind === 'plain') {
        if (round === 0) await loadOne(path);
        continue;
      }
      parent ??= addSuite(Mocha, root, browser);
      const suite = addFileSuite(Mocha, parent, path);
      files.push({ path, kind, ...traits, browser, suite });
      if (kind !== 'node') continue;
      await capture(root, suite, () => setUps.watch(() => (round === 0 ? loadOne(path) : loadAgain(mocha, path))));
      await setUps.addTo(suite, path);
    }
    shareTopLevelHooks(
      files.filter((file) => file.browser === browser && file.kind === 'node').map(({ suite }) => suite),
    );
  }
  return files;
}

/** Gets around both of Node's module caches. */
async function loadAgain(mocha: Mocha, path: string): Promise<void> {
  const { cache } = require;
  const isCommonJs = cache[path] !== undefined && !isModuleNamespaceObject(cache[path].exports);
  if (isCommonJs) delete cache[path];
  mocha.suite.emit('pre-require', globalThis, path, mocha);
  const module: unknown = isCommonJs
    ? createRequire(path)(path)
    : await import(`${pathToFileURL(path).href}?copy=${++copies}`);
  mocha.suite.emit('require', module, path, mocha);
  mocha.suite.emit('post-require', globalThis, path, mocha);
}
