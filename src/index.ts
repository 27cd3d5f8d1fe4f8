import { setRuntime } from './helpers/page/runtime.js';
import { nodeRuntime } from './node/drivers/steps.js';
import { findMochas } from './node/mocha/find.js';
import { ProjectOwner } from './node/mocha/project-owner.js';
import { patchMocha } from './node/mocha/patch.js';
import { patchTestrunner } from './node/mocha/testrunner.js';
import { isTestrunner } from './node/drivers/testrunner-app.js';
import { readConfigFile } from './node/settings/config-file.js';

export * from './helpers/index.js';
export { browser } from './node/drivers/browser.js';
export { attach } from './node/attach/index.js';
export type { Config } from './node/settings/types.js';

setRuntime(nodeRuntime);

// A Mocha that is too old would never call the hook below.
findMochas();

let patching: Promise<void> | undefined;

/** Mocha calls this for `--require autowait`. The waiting goes around every step, which no root hook could do. */
export async function mochaHooks(): Promise<object> {
  await (patching ??= patch());
  return {};
}

async function patch(): Promise<void> {
  const owner = new ProjectOwner(await readConfigFile());
  for (const found of findMochas()) {
    if (isTestrunner()) patchTestrunner(found.Mocha, owner.settings({}));
    else patchMocha(found, owner);
  }
}
