import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { AutowaitError } from '../shared/errors.js';
import type { MochaClass } from '../shared/mocha.js';

export interface FoundMocha {
  Mocha: MochaClass;
  /** The package's folder, which holds its build for browsers. */
  folder: string;
}

/** The Mochas that are loaded. The one that runs need not be the one that this package would get by name. */
export function findMochas(): FoundMocha[] {
  const found = Object.entries(require.cache).flatMap(([path, module]) => {
    const exported = /[\\/]lib[\\/]mocha\.c?js$/.test(path) ? module?.exports : undefined;
    const Mocha = (exported?.default ?? exported) as MochaClass | undefined;
    return Mocha?.Runnable ? [{ Mocha, folder: dirname(dirname(path)) }] : [];
  });
  if (found.length === 0)
    throw new AutowaitError('Mocha is not running. Load autowait through it: mocha --require autowait');
  if (found.some(({ Mocha }) => 'runAsync' in Mocha.Runner.prototype)) return found;
  throw new AutowaitError('autowait needs Mocha 10 or later in Node. Upgrade it; a runner page may keep an older one.');
}

export function installedMochaFolder(): string {
  try {
    return dirname(createRequire(join(process.cwd(), 'package.json')).resolve('mocha/package.json'));
  } catch {
    throw new AutowaitError('Mocha is not installed in this project. Run: npm install --save-dev mocha');
  }
}
