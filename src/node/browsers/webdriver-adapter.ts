import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { type Emulation, HANDOVER_KEY, type InputAction, type Viewport } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import { real, sleep } from '../process/time.js';
import { BUTTONS, pointerSteps, toActions } from './actions.js';
import { watchDownloads } from './devtools-downloads.js';
import { type Driver, failureOf, isLost, type StartedDownload, type TabDriver, type Undo } from './driver.js';
import { cannotEmulate, emulateInChromium, emulateInFirefox, Emulator } from './emulation.js';
import { type WebDriver, WebDriverError } from './webdriver.js';
import { inWindow } from './windows.js';
import { zip } from './zip.js';

/** A session, through whichever client has started it. */
export type WebDriverSession = Pick<WebDriver, 'send' | 'capabilities'>;

/** With an element, because scripts can replace `innerWidth`, and `callPhantom` does. */
const MEASURE_VIEWPORT = `
  const ruler = document.createElementNS('http://www.w3.org/1999/xhtml', 'div');
  ruler.style.cssText = 'all: initial; position: fixed; width: 100vw; height: 100vh';
  document.documentElement.append(ruler);
  const size = [ruler.offsetWidth, ruler.offsetHeight];
  ruler.remove();
  return size;`;

const TAKE = `const key = Symbol.for("${HANDOVER_KEY}"), taken = window[key];
  delete window[key];
  return [taken, taken.localName !== "input"];`;

const MANIFEST = JSON.stringify({
  manifest_version: 2,
  name: 'autowait',
  version: '1.0',
  // With an id, a second install replaces the first.
  browser_specific_settings: { gecko: { id: 'preload@autowait' } },
  content_scripts: [{ matches: ['*://*/*'], js: ['preload.js'], run_at: 'document_start', world: 'MAIN' }],
});

const MOUSE_EVENTS = { pointerMove: 'mouseMoved', pointerDown: 'mousePressed', pointerUp: 'mouseReleased' };
const MODIFIER_BITS: Record<string, number> = { Alt: 1, Control: 2, Meta: 4, Shift: 8 };

const DOUBLE_CLICK = { pixels: 8, milliseconds: 420 };
const NO_OTHER_BUTTONS =
  "WebKit's driver cannot let go of the middle or the right button. Run this test in another browser, or send the event by script, as with S(target).trigger('contextmenu').";

/** A page in a WebDriver session: ours, Selenium's or the WebdriverIO testrunner's. */
export class WebDriverAdapter implements Driver {
  isOpen = true;
  readonly emulator = new Emulator(async (changes, all) => {
    if (this.isChromium) return emulateInChromium((...command) => this.devtools(...command), changes, all);
    if (/firefox/i.test(this.name)) return emulateInFirefox(this.session, this.hasBridge, changes);
    throw cannotEmulate("WebKit's driver", changes, 'Run this test in Chrome or Firefox.');
  });
  /** Whether our own bridge stands in for geckodriver. */
  protected hasBridge = false;
  /** Whether a viewport of ours stands in for the window's own. */
  protected isEmulating = false;
  /** Whether the browser may be on another machine. */
  protected mayBeRemote = true;
  /** Whether the session would answer the spec's dialog by itself, to run a script of ours. */
  protected answersDialogs = true;
  readonly #tabs = new Map<string, TabDriver>();
  readonly #preloads = new Set<string>();
  /** The button that is down, by the DevTools protocol. */
  #heldButton: number | undefined;
  #lastPress: { x: number; y: number; at: number } | undefined;

  constructor(private readonly session: WebDriverSession) {}

  get name(): string {
    return String(this.session.capabilities.browserName);
  }

  get isChromium(): boolean {
    return /chrom|edge/i.test(this.name);
  }

  async evaluate(script: string, args: unknown[], timeout: number): Promise<unknown> {
    if (this.answersDialogs && (await this.hasDialog()))
      throw new WebDriverError('unexpected alert open', 'a dialog is open');
    return this.session.send('POST', '/execute/async', { script, args }, timeout);
  }

  /** Sends a DevTools command. Gives nothing where there is no such protocol, or a grid does not pass it on. */
  async devtools<T>(cmd: string, params: object = {}, timeout?: number): Promise<T | undefined> {
    if (!this.isChromium) return undefined;
    const vendor = /edge/i.test(this.name) ? 'ms' : 'goog';
    return this.session.send<T>('POST', `/${vendor}/cdp/execute`, { cmd, params }, timeout).catch(unlessUnsupported);
  }

  /** Where it cannot be done, as in WebKit or with add-ons forbidden, a page gets the probe once it has loaded. */
  async preload(source: string): Promise<Undo> {
    const unlessLost = (error: unknown): undefined => {
      if (isLost(error)) throw error;
    };
    if (/firefox/i.test(this.name)) {
      const all = [...this.#preloads.add(source)].join('\n');
      const addon = zip({ 'manifest.json': Buffer.from(MANIFEST), 'preload.js': Buffer.from(all) });
      await this.session.send('POST', '/moz/addon/install', { addon, temporary: true }).catch(unlessLost);
      return async () => this.#preloads.delete(source);
    }
    const added = await this.devtools<object>('Page.addScriptToEvaluateOnNewDocument', { source }).catch(unlessLost);
    return async () => added && this.devtools('Page.removeScriptToEvaluateOnNewDocument', added);
  }

  async input(actions: InputAction[]): Promise<void> {
    const isWebKit = /webkit|minibrowser/i.test(this.name);
    if (isWebKit && actions.some((action) => action.type === 'pointer' && action.button))
      throw new AutowaitError(NO_OTHER_BUTTONS);
    for (const action of actions) {
      if (action.type === 'pointer' && (await this.#sendWithButtonDown(action))) continue;
      const isPress = isWebKit && action.type === 'pointer' && /click|double|down/.test(action.press ?? '');
      const last = this.#lastPress;
      // WebKit makes a double click of two presses that are near, by a time that no jump moves.
      if (isPress && last && Math.hypot(action.x - last.x, action.y - last.y) <= DOUBLE_CLICK.pixels)
        await sleep(Math.max(last.at + DOUBLE_CLICK.milliseconds - real(), 0));
      await this.session.send('POST', '/actions', { actions: toActions(action) });
      if (isPress) this.#lastPress = { ...action, at: real() };
    }
  }

  async upload(files: string[]): Promise<void> {
    const { session } = this;
    // A bare driver may have no such command, and is then most likely on this machine.
    const copy = async (file: string): Promise<string> =>
      (await session
        .send<string>('POST', '/se/file', { file: zip({ [basename(file)]: readFileSync(file) }) })
        .catch(unlessUnsupported)) ?? file;
    const text = (this.mayBeRemote ? await Promise.all(files.map(copy)) : files).join('\n');
    const give = async (): Promise<void> => {
      const [element, isFrame] = await this.#execute<[Record<string, string>, boolean]>(TAKE);
      if (!isFrame) return session.send('POST', `/element/${Object.values(element)[0]}/value`, { text });
      await session.send('POST', '/frame', { id: element });
      return give().finally(() => session.send('POST', '/frame/parent', {}));
    };
    await give();
  }

  async navigate(url: string): Promise<void> {
    await this.session.send('POST', '/url', { url });
  }

  async resize(size: Viewport): Promise<Undo> {
    if (await this.emulateViewport(size)) return () => this.stopEmulating();
    const before = await this.session.send<Viewport>('GET', '/window/rect');
    await this.resizeWindow(size);
    return () => this.#setWindowSize(before);
  }

  emulate(changes: Emulation): Promise<Undo> {
    return this.emulator.change(changes);
  }

  async screenshot(timeout?: number): Promise<Buffer> {
    const png = await this.session.send<string | null>('GET', '/screenshot', undefined, timeout);
    if (png === null) throw new WebDriverError('no such window', 'the window is closed');
    return Buffer.from(png, 'base64');
  }

  hasDialog(): Promise<boolean> {
    return this.session.send('GET', '/alert/text').then(
      () => true,
      () => false,
    );
  }

  onDownload(listener: (download: StartedDownload) => void): Promise<boolean> {
    return watchDownloads(this.session.capabilities, listener);
  }

  async otherTabs(): Promise<TabDriver[]> {
    const own = await this.session.send<string>('GET', '/window');
    const handles = await this.session.send<string[]>('GET', '/window/handles');
    return handles.filter((handle) => handle !== own && !this.isOurs(handle)).map((handle) => this.#tabOf(handle));
  }

  async openTab(separate: boolean): Promise<TabDriver> {
    if (separate)
      throw new AutowaitError(
        'WebDriver gives all tabs of a browser the same cookies, so tabs.open() cannot make a separate one here. Start a second driver, or use a browser that autowait starts.',
      );
    // A tab behind another would not be rendered.
    const { handle } = await this.session.send<{ handle: string }>('POST', '/window/new', { type: 'window' });
    return this.#tabOf(handle);
  }

  /** Whether the window is one in which autowait runs the tests. */
  protected isOurs(_handle: string): boolean {
    return false;
  }

  #tabOf(handle: string): TabDriver {
    const { session, mayBeRemote, answersDialogs } = this;
    const make = (): Driver => Object.assign(new WebDriverAdapter(session), { mayBeRemote, answersDialogs });
    const tab = this.#tabs.get(handle) ?? inWindow(session, handle, make());
    this.#tabs.set(handle, tab);
    return tab;
  }

  protected async emulateViewport({ width, height }: Viewport): Promise<boolean> {
    const metrics = { width, height, deviceScaleFactor: 0, mobile: false };
    this.isEmulating = Boolean(await this.devtools('Emulation.setDeviceMetricsOverride', metrics));
    return this.isEmulating;
  }

  protected async stopEmulating(): Promise<void> {
    if (this.isEmulating) await this.devtools('Emulation.clearDeviceMetricsOverride');
    this.isEmulating = false;
  }

  /** Tells whether the window took the size. Its frame can change with its size, so one correction may not do. */
  protected async resizeWindow({ width, height }: Viewport): Promise<boolean> {
    for (let attempt = 0; ; attempt++) {
      const inner = await this.#execute<[number, number]>(MEASURE_VIEWPORT);
      if (inner[0] === width && inner[1] === height) return true;
      if (attempt === 3) return false;
      const outer = await this.session.send<Viewport>('GET', '/window/rect');
      await this.#setWindowSize({ width: outer.width + width - inner[0], height: outer.height + height - inner[1] });
    }
  }

  /** Between two commands, Chrome's driver forgets which button is down. Tells whether `action` was sent another way. */
  async #sendWithButtonDown(action: InputAction & { type: 'pointer' }): Promise<boolean> {
    if (action.press !== 'down' && this.#heldButton === undefined) return false;
    const { x, y, hold = [] } = action;
    const modifiers = hold.reduce((bits, key) => bits | (MODIFIER_BITS[key] ?? 0), 0);
    for (const step of pointerSteps(action)) {
      const held = step.type === 'pointerUp' ? undefined : (step.button ?? this.#heldButton);
      const button = BUTTONS[step.button ?? held ?? -1] ?? 'none';
      const buttons = [1, 4, 2][held ?? -1] ?? 0;
      const event = {
        type: MOUSE_EVENTS[step.type],
        x,
        y,
        button,
        buttons,
        modifiers,
        force: buttons && 0.5,
        clickCount: Number('button' in step),
      };
      const sent = await this.devtools('Input.dispatchMouseEvent', event).catch(unlessDialog);
      if (sent === undefined) return false;
      this.#heldButton = held;
    }
    return true;
  }

  #setWindowSize({ width, height }: Viewport): Promise<void> {
    return this.session.send('POST', '/window/rect', { width, height });
  }

  #execute<T>(script: string): Promise<T> {
    return this.session.send('POST', '/execute/sync', { script, args: [] });
  }
}

function unlessUnsupported(error: unknown): undefined {
  if (failureOf(error) !== 'unsupported') throw error;
}

/** A page that opens a dialog has had its input. */
function unlessDialog(error: unknown): true {
  if (failureOf(error) !== 'dialog') throw error;
  return true;
}
