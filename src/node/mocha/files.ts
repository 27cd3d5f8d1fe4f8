import { LISTS } from '../../core/protocol/index.js';
import type { BrowserName } from '../settings/types.js';
import { applyOptions, type MochaClass, optionsOf, type Runnable, type Suite } from '../../core/steps/mocha.js';
import type { SpecKind } from '../specs/classify.js';
import type { SkipReason } from './skipping.js';

/** A spec file that needs a browser, on one browser. */
export interface SpecFile {
  path: string;
  kind: Exclude<SpecKind, 'plain'>;
  /** What makes it a page spec. */
  reason?: string | undefined;
  suitsAnyDriver?: boolean | undefined;
  browser: BrowserName;
  /** Holds the file's top level. It has no title, and reporters never hear of it. */
  suite: Suite;
  /** Why the rest of the file cannot run. */
  broken?: SkipReason;
}

export function addSuite(Mocha: MochaClass, parent: Suite, title: string, file?: string): Suite {
  const suite = new Mocha.Suite(title, parent.ctx);
  suite.file = file;
  parent.addSuite(suite);
  return suite;
}

export function addFileSuite(Mocha: MochaClass, parent: Suite, path: string): Suite {
  // A root suite is left out of titles.
  return Object.assign(addSuite(Mocha, parent, '', path), { root: true, ctx: parent.ctx });
}

/** Moves what `load` adds to the top level of `root` into `suite`. */
export async function capture(root: Suite, suite: Suite, load: () => unknown): Promise<void> {
  const lengths = LISTS.map((name) => root[name].length);
  await load();
  LISTS.forEach((name, index) => {
    for (const item of root[name].splice(lengths[index] ?? 0))
      (suite[name] as unknown[]).push(Object.assign(item, { parent: suite }));
  });
}

/** A hook that stands for a failure which belongs to no step. */
export function standIn(Mocha: MochaClass, parent: Suite, title: string, file?: string): Runnable {
  const hook = Object.assign(new Mocha.Hook(title, () => {}), { parent, ctx: parent.ctx, file, duration: 0 });
  applyOptions(hook, optionsOf(parent));
  return hook;
}
