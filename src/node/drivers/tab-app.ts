import type { AbortedNavigation } from '../../core/protocol/index.js';
import { AutowaitError, PageError } from '../../core/text/errors.js';
import { isLost, type TabDriver } from '../browsers/driver.js';
import { within } from '../process/time.js';
import type { Project } from '../session/project.js';
import { DriverApp } from './driver-app.js';

/** The app in another tab. It has no steps of its own, and is only acted on and waited for. */
export class TabApp extends DriverApp {
  readonly hasSecondLook = false;
  readonly isHosted = false;
  readonly abortedNavigations: AbortedNavigation[] = [];
  readonly browser = undefined;
  isOpen = true;

  constructor(
    protected readonly project: Project,
    readonly driver: TabDriver,
    readonly urlOf: (path?: string) => string,
  ) {
    super();
    // A native dialog would stop it.
    this.state.configure({ answers: [] });
    this.settler.hasOtherTabs = true;
  }

  connect(): never {
    throw new AutowaitError('Another tab has no "browser".');
  }

  async open(): Promise<void> {}

  async check(error: unknown): Promise<void> {
    if (isLost(error) || (error as Error).message === 'late') throw this.#lose();
  }

  async report(): Promise<() => void> {
    return () => {};
  }

  /** Each of its pages is told when it is first asked. */
  protected publish(): void {}

  protected async askTabs(): Promise<unknown> {
    return [];
  }

  protected override async runScript(script: string, json: string, timeout: number): Promise<unknown> {
    if (!this.isOpen) throw new PageError('closed', 'its window is closed');
    return within(timeout, super.runScript(script, json, timeout), () => {
      throw this.#lose();
    });
  }

  #lose(): Error {
    this.isOpen = false;
    return new AutowaitError('Another tab froze or crashed. Look for an endless loop in its page.');
  }
}
