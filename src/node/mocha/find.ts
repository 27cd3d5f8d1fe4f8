import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { AutowaitError } from '../../core/text/errors.js';
import type { MochaClass } from '../../core/steps/mocha.js';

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
  const usable = found.filter(({ Mocha }) => 'runAsync' in Mocha.Runner.prototype);
  if (!found[0] || usable.length > 0) return usable;
  throw new AutowaitError(
    `autowait needs Mocha 10 or later in Node, and the one in ${found[0].folder} is older. Run a newer one; a runner page may keep its own.`,
  );
}

export function installedMochaFolder(): string {
  try {
    return dirname(createRequire(join(process.cwd(), 'package.json')).resolve('mocha/package.json'));
  } catch {
    throw new AutowaitError('Mocha is not installed in this project. Run: npm install --save-dev mocha');
  }
}
