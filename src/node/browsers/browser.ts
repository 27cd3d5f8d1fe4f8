import type { Child } from '../process/child.js';
import { type InputAction, type AbortedNavigation, PROBE_KEY, type Viewport } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import type { BrowserName, Settings } from '../settings/types.js';
import { toActions } from './actions.js';
import { choosesSize } from './sizing.js';
import { DEFAULT_TIMEOUTS, type WebDriver, WebDriverError } from './webdriver.js';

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

/** With an element, because scripts can replace `innerWidth`, and `callPhantom` does. */
const MEASURE_VIEWPORT = `
  const ruler = document.createElementNS('http://www.w3.org/1999/xhtml', 'div');
  ruler.style.cssText = 'all: initial; position: fixed; width: 100vw; height: 100vh';
  document.documentElement.append(ruler);
  const size = [ruler.offsetWidth, ruler.offsetHeight];
  ruler.remove();
  return size;`;

/** The last file may have left its page with a fake clock. */
const AFTER_A_FRAME = `const [done] = arguments;
  const clock = window[Symbol.for("${PROBE_KEY}")]?.engine.clock;
  if (clock) return void clock.frame().then(() => clock.frame()).then(done);
  requestAnimationFrame(() => requestAnimationFrame(() => done()));
  setTimeout(done, 1000);`;

const NO_OTHER_BUTTONS =
  "WebKit's driver cannot let go of the middle or the right button. Run this test in another browser, or send the event by script, as with S(target).trigger('contextmenu').";

/** A running browser. */
export class Browser {
  /** Says which of its programs ended, if one does. */
  readonly exited: Promise<string>;
  /** The handle of the window in which each file starts. */
  home = '';
  /** The window's size at the start, where the user's capabilities chose it. */
  #chosenSize: Viewport | undefined;
  /** Whether a viewport of ours stands in for the window's own. */
  #isEmulating = false;
  /** Whether the window may have left the size or the state that it started in. */
  #isResized = false;
  /** What a spec has asked for in place of the setting. */
  #viewport: Viewport | undefined;

  constructor(
    readonly name: BrowserName,
    readonly driver: WebDriver,
    private readonly resources: Resources,
    private readonly settings: Settings,
  ) {
    this.exited = Promise.race(resources.children.map(async ([role, child]) => `${role} ${await child.ended}`));
  }

  get isChromium(): boolean {
    return this.name === 'chrome' || this.name === 'edge';
  }

  /** Sends a DevTools command. Gives nothing where there is no such protocol, or a grid does not pass it on. */
  async devtools<T>(cmd: string, params: object = {}, timeout?: number): Promise<T | undefined> {
    if (!this.isChromium) return undefined;
    try {
      return await this.driver.send<T>(
        'POST',
        `/${this.name === 'edge' ? 'ms' : 'goog'}/cdp/execute`,
        { cmd, params },
        timeout,
      );
    } catch (error) {
      if (error instanceof WebDriverError && /^unknown (command|method)/.test(error.code)) return undefined;
      throw error;
    }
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

  /** Gives the driver's current window this viewport, or the nearest that it can have, until the file ends. */
  async setViewport(viewport: Viewport): Promise<void> {
    this.#viewport = viewport;
    await this.#resize(viewport);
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
      if (this.#hasChosenSize) await this.#stopEmulating();
      else await this.#resize(viewport);
      this.#isResized = false;
    });
  }

  /** Has the window itself give the settings' viewport, where it can, since a Node spec may read and set its size. */
  async fitWindow(): Promise<void> {
    if (!this.#isEmulating || this.#hasChosenSize) return;
    const { viewport } = this.settings;
    await this.#stopEmulating();
    // Until it has rendered, the page still measures the viewport that was emulated.
    await this.driver.send('POST', '/execute/async', { script: AFTER_A_FRAME, args: [] });
    // A window has a least size, and some cannot be resized at all.
    const fits = await this.#resizeWindow(viewport).catch(() => false);
    if (!fits) await this.#emulate(viewport);
  }

  /** A spec is about to size the window, and the viewport is to follow. */
  async allowResize(): Promise<void> {
    this.#isResized = true;
    await this.#stopEmulating();
  }

  /** A spec has put its own emulation in place of ours. */
  forgetEmulation(): void {
    this.#isEmulating = false;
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

  async input(actions: InputAction[]): Promise<void> {
    if (this.name === 'webkit' && actions.some((action) => action.type === 'pointer' && action.button))
      throw new AutowaitError(NO_OTHER_BUTTONS);
    for (const action of actions) await this.driver.send('POST', '/actions', { actions: toActions(action) });
  }

  async screenshot(timeout?: number): Promise<Buffer> {
    const png = await this.driver.send<string | null>('GET', '/screenshot', undefined, timeout);
    if (png === null) throw new WebDriverError('no such window', 'the window is closed');
    return Buffer.from(png, 'base64');
  }

  /** A picture for the timeline, as a data URL: small, where the browser can make it so. */
  async picture(timeout: number): Promise<string> {
    const small = await this.devtools<{ data: string }>(
      'Page.captureScreenshot',
      { format: 'jpeg', quality: 50 },
      timeout,
    );
    return small
      ? `data:image/jpeg;base64,${small.data}`
      : `data:image/png;base64,${(await this.screenshot(timeout)).toString('base64')}`;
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
    if (await this.#emulate(viewport)) return;
    await this.#resizeWindow(viewport);
    this.#isResized = true;
  }

  async #emulate({ width, height }: Viewport): Promise<boolean> {
    const metrics = { width, height, deviceScaleFactor: 0, mobile: false };
    this.#isEmulating = Boolean(await this.devtools('Emulation.setDeviceMetricsOverride', metrics));
    return this.#isEmulating;
  }

  async #stopEmulating(): Promise<void> {
    if (this.#isEmulating) await this.devtools('Emulation.clearDeviceMetricsOverride');
    this.forgetEmulation();
  }

  /** Tells whether the window took the size. Its frame can change with its size, so one correction may not do. */
  async #resizeWindow({ width, height }: Viewport): Promise<boolean> {
    for (let attempt = 0; ; attempt++) {
      const inner = await this.driver.execute<[number, number]>(MEASURE_VIEWPORT);
      if (inner[0] === width && inner[1] === height) return true;
      if (attempt === 3) return false;
      const outer = await this.driver.send<Viewport>('GET', '/window/rect');
      await this.driver.send('POST', '/window/rect', {
        width: outer.width + width - inner[0],
        height: outer.height + height - inner[1],
      });
    }
  }
}
