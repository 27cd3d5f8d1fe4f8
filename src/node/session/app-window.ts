import type { Browser } from '../browsers/browser.js';
import { APP_WINDOW_NAME } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';

/** Moves WebDriver between the harness and the window that an unframed app has to itself. */
export class AppWindow {
  /** Whether the app has had a window of its own, from which it can reach other sites. */
  wasEntered = false;

  constructor(private readonly browser: Browser) {}

  async enter(): Promise<void> {
    this.wasEntered = true;
    const { driver } = this.browser;
    for (const handle of (await this.#others()).toReversed()) {
      await driver.send('POST', '/window', { handle });
      if ((await driver.execute('return window.name')) !== APP_WINDOW_NAME) continue;
      await this.browser.restoreSize();
      await this.browser.emulator.repeat();
      return this.browser.keepRendering(true);
    }
    await driver.send('POST', '/window', { handle: this.browser.home });
    throw new AutowaitError(
      `The app needs a window of its own ("unframe"), which the driver of ${this.browser.name} does not reach. Use a Node spec.`,
    );
  }

  /** Closes every window but the harness's, turns back to that, and undoes what the file has emulated. */
  async leave(): Promise<void> {
    const { driver } = this.browser;
    for (const handle of await this.#others()) {
      // It may be closing by itself.
      await driver
        .send('POST', '/window', { handle })
        .then(() => driver.send('DELETE', '/window'))
        .catch(() => undefined);
    }
    await driver.send('POST', '/window', { handle: this.browser.home });
    await this.browser.emulator.reset();
  }

  async #others(): Promise<string[]> {
    const handles = await this.browser.driver.send<string[]>('GET', '/window/handles');
    return handles.filter((handle) => handle !== this.browser.home);
  }
}
