import type { Child } from '../process/child.js';
import { type AbortedNavigation, type Emulation, PROBE_KEY, type Viewport } from '../../core/protocol/index.js';
import type { BrowserName, Settings } from '../settings/types.js';
import type { Undo } from './driver.js';
import { choosesSize } from './sizing.js';
import { DEFAULT_TIMEOUTS, type WebDriver } from './webdriver.js';
import { WebDriverAdapter } from './webdriver-adapter.js';

/** What was started for a browser, in order. */
export interface Resources {
  children: Array<[role: string, child: Child]>;
  undo: Array<() => unknown>;
  /** For a driver that cannot tell by itself that a navigation brought no page. */
  onNavigationAborted?: (aborted: AbortedNavigation) => void;
}

export async function releaseAll({ undo }: Resources): Promise<void> {
  for (const step of undo.splice(0).toReversed()) await step();
}

/** The last file may have left its page with a fake clock. */
const AFTER_A_FRAME = `const [done] = arguments;
  const clock = window[Symbol.for("${PROBE_KEY}")]?.engine.clock;
  if (clock) return void clock.frame().then(() => clock.frame()).then(done);
  requestAnimationFrame(() => requestAnimationFrame(() => done()));
  setTimeout(done, 1000);`;

/** A browser that we have started. */
export class Browser extends WebDriverAdapter {
  /** Says which of its programs ended, if one does. */
  readonly exited: Promise<string>;
  /** The handle of the window in which each file starts. */
  home = '';
  /** The window's size at the start, where the user's capabilities chose it. */
  #chosenSize: Viewport | undefined;
  /** Whether the window may have left the size or the state that it started in. */
  #isResized = false;
  /** What a spec has asked for in place of the setting. */
  #viewport: Viewport | undefined;

  constructor(
    private readonly chosen: BrowserName,
    readonly driver: WebDriver,
    private readonly resources: Resources,
    private readonly settings: Settings,
  ) {
    super(driver);
    this.mayBeRemote = settings.remote !== undefined;
    this.hasBridge = !settings.driver && !settings.remote;
    this.answersDialogs = Boolean(settings.capabilities.unhandledPromptBehavior);
    this.exited = Promise.race(resources.children.map(async ([role, child]) => `${role} ${await child.ended}`));
  }

  override get name(): BrowserName {
    return this.chosen;
  }

  /** Readies a session that has just begun. */
  async prepare(): Promise<void> {
    const { driver, settings } = this;
    // The user's time-outs are for the commands of Node specs.
    if (settings.capabilities.timeouts) await driver.send('POST', '/timeouts', DEFAULT_TIMEOUTS);
    this.home = await driver.send<string>('GET', '/window');
    if (!this.#hasChosenSize) return this.restoreSize();
    await this.#unlessFixed(async () => {
      const { width, height } = await driver.send<Viewport>('GET', '/window/rect');
      this.#chosenSize = { width, height };
    });
  }

  /** The windows that open later in this file get the same size, and `forgetViewport` undoes it for all. */
  override async resize(viewport: Viewport): Promise<Undo> {
    this.#viewport = viewport;
    await this.#resize(viewport);
    return async () => undefined;
  }

  /** The file's end undoes it, once the driver is back in the window that stays. */
  override async emulate(changes: Emulation): Promise<Undo> {
    await super.emulate(changes);
    return async () => undefined;
  }

  async forgetViewport(): Promise<void> {
    // WebKit lists each download in a bar that takes its room from the page.
    if (this.dropViewport() || this.name === 'webkit') await this.restoreSize();
  }

  /** Tells whether a spec had set one. */
  dropViewport(): boolean {
    const had = this.#viewport !== undefined;
    this.#viewport = undefined;
    return had;
  }

  /** Gives the current window the size that the capabilities or the settings ask for. */
  restoreSize(): Promise<void> {
    return this.#unlessFixed(async () => {
      if (this.#viewport) return this.#resize(this.#viewport);
      const { viewport } = this.settings;
      // This also brings back a window that is minimized, or fills the screen.
      if (this.#isResized || (await this.#lacksChosenSize()))
        await this.driver.send('POST', '/window/rect', this.#chosenSize ?? viewport);
      if (this.#hasChosenSize) await this.stopEmulating();
      else await this.#resize(viewport);
      this.#isResized = false;
    });
  }

  /** Has the window itself give the settings' viewport, where it can, since a Node spec may read and set its size. */
  async fitWindow(): Promise<void> {
    if (!this.isEmulating || this.#hasChosenSize) return;
    const { viewport } = this.settings;
    await this.stopEmulating();
    // Until it has rendered, the page still measures the viewport that was emulated.
    await this.driver.send('POST', '/execute/async', { script: AFTER_A_FRAME, args: [] });
    // A window has a least size, and some cannot be resized at all.
    const fits = await this.resizeWindow(viewport).catch(() => false);
    if (!fits) await this.emulateViewport(viewport);
  }

  /** A spec is about to size the window, and the viewport is to follow. */
  async allowResize(): Promise<void> {
    this.#isResized = true;
    await this.stopEmulating();
  }

  /** A spec has put its own emulation in place of ours. */
  forgetEmulation(): void {
    this.isEmulating = false;
  }

  /** Chrome stops a page's animation frames when another tab opens in front of it. */
  async keepRendering(enabled: boolean): Promise<void> {
    await this.devtools('Emulation.setFocusEmulationEnabled', { enabled });
  }

  /** Even so, it renders a tab that is behind another only once a second. */
  async toFront(): Promise<void> {
    // The tab may have closed meanwhile.
    await this.devtools('Page.bringToFront', {}).catch(() => undefined);
  }

  /** The window's own navigation got an answer that may not replace its page. */
  navigationAborted(aborted: AbortedNavigation): void {
    this.resources.onNavigationAborted?.(aborted);
  }

  /** Which of its programs has ended, if one has. */
  get exitReason(): string | undefined {
    const [role, child] = this.resources.children.find(([, { ending }]) => ending) ?? [];
    return child && `${role} ${child.ending}`;
  }

  stop(): Promise<void> {
    return releaseAll(this.resources);
  }

  protected override isOurs(handle: string): boolean {
    return handle === this.home;
  }

  get #hasChosenSize(): boolean {
    return choosesSize(this.name, this.settings.capabilities);
  }

  /** A window that opens later does not start at the size of the first. */
  async #lacksChosenSize(): Promise<boolean> {
    if (!this.#chosenSize) return false;
    const { width, height } = await this.driver.send<Viewport>('GET', '/window/rect');
    return width !== this.#chosenSize.width || height !== this.#chosenSize.height;
  }

  /** A phone's window has no size to set. */
  async #unlessFixed(size: () => Promise<void>): Promise<void> {
    try {
      await size();
    } catch (error) {
      if (!this.settings.remote) throw error;
    }
  }

  async #resize(viewport: Viewport): Promise<void> {
    if (await this.emulateViewport(viewport)) return;
    await this.resizeWindow(viewport);
    this.#isResized = true;
  }
}
