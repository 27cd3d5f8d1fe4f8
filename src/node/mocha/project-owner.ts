import { onInterrupt } from '../process/signals.js';
import { notice } from '../process/notice.js';
import { Project } from '../session/project.js';
import type { ConfigFile } from '../settings/config-file.js';
import { readSettings } from '../settings/index.js';
import type { Settings } from '../settings/types.js';
import { messageOf } from '../../core/text/errors.js';
import type { MochaOptions } from '../../core/steps/mocha.js';

/** Makes the project when something first needs it, and stops it when the process has no more use for it. */
export class ProjectOwner {
  /** Ends the running Mocha early, and resolves when it has reported. */
  endEarly: (() => Promise<void>) | undefined;
  #project: Project | undefined;
  #stopListening: (() => void) | undefined;

  constructor(private readonly config: ConfigFile | undefined) {}

  settings(options: MochaOptions): Settings {
    return this.#project?.settings ?? readSettings(options, process.env, this.config);
  }

  project(options: MochaOptions): Project {
    if (this.#project) return this.#project;
    const project = (this.#project = new Project(this.settings(options), options.isWorker === true));
    // In watch mode Mocha ends the process itself, and what we own goes with it.
    if (!options.isWorker && !options.watch) this.#stopListening = onInterrupt(async () => this.endEarly?.());
    return project;
  }

  /** Tells whether the reports could be written. */
  async finishRun(options: MochaOptions): Promise<boolean> {
    const project = this.#project;
    try {
      await project?.finishRun();
      return true;
    } catch (error) {
      notice(`Could not write a report: ${messageOf(error)}. Check the "output", "timeline" and "coverage" settings.`);
      return false;
    } finally {
      if (!options.isWorker && !options.watch) {
        this.#project = undefined;
        await project?.stop();
        this.#stopListening?.();
      }
    }
  }
}
