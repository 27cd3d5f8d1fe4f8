import type { Browser } from '../browsers/browser.js';
import { canRoute } from '../browsers/capabilities.js';
import { launch } from '../browsers/launch.js';
import { redact } from '../browsers/redact.js';
import type { WebDriverError } from '../browsers/webdriver.js';
import { probeScript } from '../host/assets.js';
import { Host } from '../host/index.js';
import { sleep, within } from '../process/time.js';
import { type AbortedNavigation, type NodeCalls, SECRET_MARK } from '../../core/protocol/index.js';
import { save, screenshotPath } from '../report/screenshots.js';
import type { BrowserName, Settings } from '../settings/types.js';
import { FatalError, messageOf } from '../../core/text/errors.js';
import type { Handlers } from '../../core/protocol/rpc.js';
import { Channel } from './channel.js';
import { Logins } from './logins.js';
import { runTask } from './tasks.js';
import { fileAt } from './uploads.js';
import { acceptChannels } from './sockets.js';

const MAX_KEPT = 20;

/** One browser and its host. The browser has one window, which each kind of spec takes over in turn. */
export class Session {
  readonly host: Host;
  readonly logins: Logins;
  /** The browser, while it is known to work. */
  browser: Browser | undefined;
  /** The app's origin, as the browser sees it. */
  origin = '';
  /** The navigations that ended in no page, for whoever asks next. */
  readonly abortedNavigations: AbortedNavigation[] = [];
  #listening: Promise<void> | undefined;
  #starting: Promise<Browser> | undefined;
  #channel: Channel | undefined;
  #pageFaults: string[] = [];
  #hasRunFile = false;
  #lastPath: string | undefined;

  constructor(
    readonly name: BrowserName,
    readonly settings: Settings,
  ) {
    this.host = new Host(settings);
    this.logins = new Logins(this.host);
    this.host.onNavigationAborted = (aborted, mayBeTop): void => {
      if (mayBeTop && !aborted.isLink) this.browser?.navigationAborted(aborted);
      if (this.#channel?.isOpen) this.#channel.tell('navigationAborted', aborted);
      else if (this.abortedNavigations.length < MAX_KEPT) this.abortedNavigations.push(aborted);
    };
    this.host.onDocument = (url, { status, headers: { location = '' } }): void => {
      const leaves = /^https?:/.test(location) && !`${location}/`.startsWith(`${url.origin}/`);
      this.#pageFaults = [];
      if (status >= 400) this.#pageFaults.push(`The page ${url.pathname} answered ${status}.`);
      else if (leaves)
        this.#pageFaults.push(`The page ${url.pathname} redirected to ${location.replace(/[?#].*/s, '')}.`);
    };
  }

  /** Node reaches the app as the browser does, through the host. */
  readonly reach = (url: URL): URL | undefined => {
    const { listen } = this.settings;
    const local = /^(0\.0\.0\.0|::|127\.0\.0\.1)$/.test(listen.host)
      ? `http://127.0.0.1:${this.host.port}`
      : this.host.address.origin;
    return url.origin === this.origin ? new URL(local + url.pathname + url.search) : undefined;
  };

  start(): Promise<Browser> {
    this.#starting ??= this.#launch();
    return this.#starting;
  }

  /** Tells whether an earlier file may have left cookies or storage. */
  beginFile(): boolean {
    const isUsed = this.#hasRunFile;
    this.#hasRunFile = true;
    this.host.jitter?.restart();
    this.host.lateAnswers?.restart();
    this.host.downloads.clear();
    this.host.source.takeFaults();
    return isUsed && !this.settings.keepStorage;
  }

  /** What has gone wrong between the browser and the app, as far as the host saw. */
  faults(): string[] {
    return [...this.host.source.takeFaults(), ...this.#pageFaults, ...this.host.framing.faults];
  }

  /** Opens a page of the app's origin, and waits for it to call back. */
  async openPage(path: string, handlers: Handlers<NodeCalls>, runner?: { root: string | undefined }): Promise<Channel> {
    const browser = await this.start();
    const { settings, host } = this;
    this.closePage();
    await browser.keepRendering(true);
    host.source.projectRoot = runner?.root;
    host.pages.runner = runner !== undefined;
    const url = new URL(path, this.origin);
    const connected = new Promise<Channel>((resolve) => {
      let channel: Channel | undefined;
      acceptChannels(host, (socket) => {
        if (channel) return socket.terminate();
        channel = new Channel(socket, { ...this.#handlers(browser), ...handlers }, settings.timeout, (silence) =>
          this.diagnose(silence),
        );
        resolve((this.#channel = channel));
      });
    });
    const address = `${url.href.replace(/#.*/s, '')}${SECRET_MARK}${host.secret}${url.hash}`;
    // From the same page, a change of the hash alone would load nothing.
    const left =
      this.#lastPath === path ? browser.driver.send('POST', '/url', { url: 'about:blank' }) : Promise.resolve();
    this.#lastPath = path;
    const ended = left
      .then(() => browser.driver.send('POST', '/url', { url: address }, settings.timeout + 30_000))
      .then(() => 'it ran none of our script', messageOf);
    const channel = await Promise.race([
      connected,
      ended.then((why) => within<Channel | string>(why.includes('ERR_') ? 0 : 5000, connected, () => why)),
    ]);
    if (typeof channel !== 'string') return channel;
    const advice = settings.remote
      ? 'A remote browser must be able to reach this machine: see the "listen" and "hostUrl" settings.'
      : "Check that it is an HTML page, on the app's origin.";
    throw new FatalError(
      redact([`${this.name} could not open ${url.href}: ${channel}.`, ...this.faults(), advice].join('\n'), settings),
    );
  }

  closePage(): void {
    this.#channel?.close();
    this.#channel = this.host.source.projectRoot = undefined;
    this.host.pages.runner = false;
    this.host.framing.isAppFrame = undefined;
  }

  /** Finds out why the page stopped answering. A browser that is of no more use is dropped. */
  async diagnose(silence?: number): Promise<FatalError> {
    const { browser } = this;
    let cause = `The page froze, and gave no sign of life for ${silence} ms. Look for an endless loop in the app or the test. If it is only slow, raise Mocha's timeout.`;
    if (silence === undefined) {
      const answer = await browser?.driver
        .execute<string>('return location.href', [], 3000)
        .catch((error: unknown) => error as WebDriverError);
      if (typeof answer === 'string') {
        return new FatalError(
          `The page that runs the tests was navigated away or reloaded, and is now at ${answer}. Look for a link, a form or a use of "location" that acts on that page, and not on the app's frame.`,
        );
      }
      // The news of a death can lag behind its effects.
      await sleep(50);
      cause = browser?.exitReason
        ? `${browser.exitReason}.`
        : `The browser ${this.name} crashed, or was closed (${messageOf(answer).split('\n')[0]}).`;
    }
    if (browser === this.browser) await this.dropBrowser();
    return new FatalError(
      redact(`${cause} The rest of this file is skipped, and the next file gets a new browser.`, this.settings),
    );
  }

  async dropBrowser(): Promise<void> {
    const starting = this.#starting;
    this.#starting = this.browser = undefined;
    this.#hasRunFile = false;
    // Its failure to start has been reported.
    await starting?.then(
      (browser) => browser.stop(),
      () => undefined,
    );
  }

  async stop(): Promise<void> {
    this.closePage();
    await this.dropBrowser();
    this.host.close();
  }

  /** The host reaches only the app's own pages. This has the current tab's other pages get the probe. */
  async probeOtherOrigins(browser: Browser): Promise<void> {
    const isOther = `window === top && /^http/.test(origin) && origin !== ${JSON.stringify(this.origin)}`;
    await browser.preload(`if (${isOther}) ${probeScript(this.settings)}`);
  }

  async screenshot(name: unknown): Promise<string> {
    const path = screenshotPath(name);
    return save(path, await (await this.start()).screenshot());
  }

  async #launch(): Promise<Browser> {
    const { name, settings, host } = this;
    await (this.#listening ??= host.listen());
    const app = settings.app?.url;
    // A tunnel's address cannot stand in for another name.
    const route =
      app && canRoute(name, settings) && host.address.protocol === 'http:' ? { app, host: host.address } : undefined;
    this.origin = (route?.app ?? host.address).origin;
    const browser = (this.browser = await launch({ name, settings, route }));
    void browser.exited.then(async () => {
      const channel = this.#channel;
      if (browser === this.browser && channel?.isOpen) channel.close(await this.diagnose());
    });
    return browser;
  }

  #handlers(browser: Browser): Handlers<NodeCalls> {
    return {
      console: ({ level, text }) => console[level]('%s', text),
      input: (actions) => browser.input(actions),
      task: ({ name, args }) => runTask(this.settings, name, args),
      toFront: () => browser.toFront(),
      viewport: async (size) => void (await browser.resize(size)),
      emulate: async (changes) => void (await browser.emulate(changes)),
      upload: (paths) => browser.upload(paths.map(fileAt)),
      saveLogin: ({ name, stored }) => this.logins.save(name, stored, browser),
      findLogin: (name) => this.logins.find(name) ?? null,
      restoreCookies: (name) => this.logins.restoreCookies(name, browser),
      screenshot: ({ name }) => this.screenshot(name),
    };
  }
}
