import type { Child } from '../process/child.js';
import type { DeadEnd, InputAction, Viewport } from '../protocol.js';
import type { BrowserName } from '../settings/types.js';
import { toActions } from './actions.js';
import { type WebDriver, WebDriverError } from './webdriver.js';

/** What was started for a browser, in order. */
export interface Parts {
  children: Array<[role: string, child: Child]>;
  undo: Array<() => unknown>;
  /** For a driver that cannot tell by itself that a navigation brought no page. */
  onDeadEnd?: (deadEnd: DeadEnd) => void;
}

export async function dismantle({ undo }: Parts): Promise<void> {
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

/** A running browser. */
export class Browser {
  /** Says which of its programs ended, if one does. */
  readonly died: Promise<string>;

  constructor(
    readonly name: BrowserName,
    readonly driver: WebDriver,
    private readonly parts: Parts,
  ) {
    this.died = Promise.race(parts.children.map(async ([role, child]) => `${role} ${await child.ended}`));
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

  async resize({ width, height }: Viewport): Promise<void> {
    if (
      await this.devtools('Emulation.setDeviceMetricsOverride', { width, height, deviceScaleFactor: 0, mobile: false })
    )
      return;
    // A window's frame can change with its size, so one correction may not be enough.
    for (let attempt = 0; attempt < 3; attempt++) {
      const inner = await this.driver.execute<[number, number]>(MEASURE_VIEWPORT);
      if (inner[0] === width && inner[1] === height) return;
      const outer = await this.driver.send<Viewport>('GET', '/window/rect');
      await this.driver.send('POST', '/window/rect', {
        width: outer.width + width - inner[0],
        height: outer.height + height - inner[1],
      });
    }
  }

  async input(actions: InputAction[]): Promise<void> {
    for (const action of actions) await this.driver.send('POST', '/actions', { actions: [toActions(action)] });
  }

  async screenshot(timeout?: number): Promise<Buffer> {
    return Buffer.from(await this.driver.send<string>('GET', '/screenshot', undefined, timeout), 'base64');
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
  ledNowhere(deadEnd: DeadEnd): void {
    this.parts.onDeadEnd?.(deadEnd);
  }

  /** Which of its programs has ended, if one has. */
  get death(): string | undefined {
    const [role, child] = this.parts.children.find(([, { ending }]) => ending) ?? [];
    return child && `${role} ${child.ending}`;
  }

  stop(): Promise<void> {
    return dismantle(this.parts);
  }
}
