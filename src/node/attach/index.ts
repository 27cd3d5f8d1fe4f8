import { AutowaitError } from '../../core/text/errors.js';
import { inspect } from '../../core/text/inspect.js';
import { aroundCommand } from '../drivers/around-command.js';
import { AttachedApp } from '../drivers/attached-app.js';
import { isOurs, unwrapped } from '../drivers/commands.js';
import { steps } from '../drivers/steps.js';
import type { Project } from '../session/project.js';
import { type Adapter, has, type Watcher } from './adapter.js';
import { playwright, puppeteer } from './pages.js';
import { selenium } from './selenium.js';

/** The drivers of this process that are attached. */
class Attachments {
  /** The one that was last attached or used, for which the steps wait. */
  current: AttachedApp | undefined;
  /** Set once Mocha has its options. */
  project: (() => Project) | undefined;
  readonly #apps = new WeakMap<object, AttachedApp>();

  async attach(given: unknown): Promise<void> {
    const known = this.#apps.get(given as object);
    if (known) return this.#use(known);
    const adapter = await adapterFor(given);
    if (!this.project)
      throw new AutowaitError(
        'attach() needs Mocha to run with --require autowait. Call it in a hook, such as before().',
      );
    const project = this.project();
    const app = new AttachedApp(() => this.project?.() ?? project, adapter);
    this.#apps.set(given as object, app);
    this.#use(app);
    await project.start();
    await app.install();
    await app.open();
    await unwrapped(() => adapter.watch(this.#watcherOf(app)));
    if (project.settings.wait) await app.settle();
  }

  #use(app: AttachedApp): void {
    this.current = app;
    steps.current?.app.use();
  }

  #watcherOf(app: AttachedApp): Watcher {
    return {
      run: (name, effect, command) => {
        if (isOurs() || !steps.current || !app.isOpen) return command();
        this.#use(app);
        if (steps.current.app.use() !== app) return command();
        app.noteRead();
        return effect === 'reads' ? command() : aroundCommand(name, effect, command);
      },
      configuring: () => app.configuring,
      resumedAt: () => app.settler.endedAt,
    };
  }
}

export const attachments = new Attachments();

function adapterFor(given: unknown): Adapter | Promise<Adapter> {
  if (has(given, 'executeAsyncScript execute getSession')) return selenium(given);
  if (has(given, 'evaluateOnNewDocument mainFrame')) return puppeteer(given);
  if (has(given, 'addInitScript mainFrame')) return playwright(given);
  let advice = `It got ${inspect(given, 3)}.`;
  if (has(given, 'newPage')) advice = 'It got a browser or a context: give it the page that newPage() makes.';
  if (has(given, 'overwriteCommand'))
    advice = `For WebdriverIO, import "browser" from autowait, or use its testrunner.`;
  throw new AutowaitError(`attach() takes a selenium-webdriver driver, or a Puppeteer or Playwright page. ${advice}`);
}

/** Gives a selenium-webdriver driver, or a Puppeteer or Playwright page, the waiting. */
export function attach(driverOrPage: object): Promise<void> {
  // It may be the promise that `newPage()` or `build()` gives.
  return steps.helper(async () => attachments.attach(await driverOrPage));
}
