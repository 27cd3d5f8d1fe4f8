import { runInNode } from '../drivers/steps.js';
import { pauseTestrunnerTimer, TestrunnerApp } from '../drivers/testrunner-app.js';
import { Project } from '../session/project.js';
import type { Settings } from '../settings/types.js';
import type { MochaClass, Runnable, Runner } from '../../core/steps/mocha.js';

/** Puts the waiting around each step of the WebdriverIO testrunner, which has its own browser and loads its own files. */
export function patchTestrunner(Mocha: MochaClass, settings: Settings): void {
  const project = new Project(settings, false);
  const app = new TestrunnerApp(project);
  const environment = { app: () => app, settings: () => settings, eager: true, begin: pauseTestrunnerTimer };
  const { run } = Mocha.Runnable.prototype;
  const { runAsync } = Mocha.Runner.prototype;
  Mocha.Runnable.prototype.run = function (this: Runnable, done): void {
    if (this.isPending?.()) run.call(this, done);
    else runInNode(this, environment, (end) => run.call(this, end), done);
  };
  Mocha.Runner.prototype.runAsync = async function (this: Runner, request): Promise<number> {
    const failures = await runAsync.call(this, request);
    await project.finishRun();
    return failures;
  };
}
