import { onInterrupt } from '../process/signals.js';
import { notice } from '../process/notice.js';
import { Project } from '../session/project.js';
import type { ConfigFile } from '../settings/config-file.js';
import { readSettings } from '../settings/index.js';
import type { Settings } from '../settings/types.js';
import { messageOf } from '../../core/text/errors.js';
import type { MochaOptions } from '../../core/steps/mocha.js';
import { Interruption } from './interruption.js';

/** Makes the project when something first needs it, and stops it when the process has no more use for it. */
export class ProjectOwner {
  readonly interruption = new Interruption();
  #project: Project | undefined;
  #stopListening: (() => void) | undefined;

  constructor(private readonly config: ConfigFile | undefined) {}

  settings(options: MochaOptions): Settings {
    return this.#project?.settings ?? readSettings(options, process.env, this.config);
  }

  project(options: MochaOptions): Project {
    if (this.#project) return this.#project;
    const project = new Project(this.settings(options), options.isWorker === true);
    this.#project = project;
    // In watch mode Mocha ends the process itself, and what we own goes with it.
    if (!options.isWorker && !options.watch) this.#stopListening = onInterrupt(() => this.interruption.interrupt());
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
