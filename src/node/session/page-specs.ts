import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lookup } from 'mrmime';
import type { Browser } from '../browsers/browser.js';
import { script } from '../host/assets.js';
import type { Host } from '../host/index.js';
import { plain, type Reply } from '../host/reply.js';
import {
  type LoadRequest,
  OWN_PATH,
  type NodeCalls,
  type PageCalls,
  type StepRequest,
  type StepResult,
} from '../../core/protocol/index.js';
import type { Handlers } from '../../core/protocol/rpc.js';
import { within } from '../process/time.js';
import { unpackError } from '../report/errors.js';
import { ASSETS, type Bundle } from '../specs/bundle.js';
import { requireApp, requireUp } from './app-server.js';
import { AppWindow } from './app-window.js';
import type { Channel } from './channel.js';
import type { Project } from './project.js';
import { resetForPageSpecs } from './reset.js';
import type { Session } from './session.js';
import { loadSockets } from './sockets.js';

/** Has `host` serve the specs, and the browser build of the Mocha in `folder`. */
export function serveSpecs(host: Host, folder: string, bundle: (isAnew?: boolean) => Bundle | Promise<Bundle>): void {
  host.own
    .set('mocha.js', () => script(readFileSync(join(folder, 'mocha.js'))))
    .set('mocha.css', () => ({
      status: 200,
      headers: { 'content-type': 'text/css' },
      body: readFileSync(join(folder, 'mocha.css')),
    }))
    .set('specs.js', async () => script((await bundle(true)).code))
    .set(ASSETS, async (ask) => assetOf(await bundle(), ask.url))
    .set('specs.js.map', async () => plain(200, (await bundle()).map));
}

function assetOf({ assets }: Bundle, { pathname }: URL): Reply {
  const body = assets.get(decodeURIComponent(pathname.slice(OWN_PATH.length)));
  if (!body) return plain(404, 'Not found');
  return { status: 200, headers: { 'content-type': lookup(pathname) ?? 'application/octet-stream' }, body };
}

/** A page that is busy, or gone, must not hold up a request for long. */
export function askIsAppFrame(page: Pick<Channel, 'call'>, url: string): Promise<boolean> {
  return within(1000, page.call('isAppFrame', url), () => true).catch(() => false);
}

/** The page specs of one browser. Their page is opened again whenever something else has had the window. */
export class PageSpecs {
  #channel!: Channel;
  #window!: AppWindow;

  constructor(
    private readonly project: Project,
    private readonly session: Session,
    readonly bundle: Bundle,
    private readonly request: LoadRequest,
    private readonly mochaFolder: string,
    private readonly handlersFor: (browser: Browser) => Handlers<NodeCalls>,
  ) {}

  async load(): Promise<ReturnType<PageCalls['load']>> {
    const { session, bundle } = this;
    serveSpecs(session.host, this.mochaFolder, () => bundle);
    loadSockets();
    const browser = await session.start();
    this.#window = new AppWindow(browser);
    this.#channel = await session.openPage(`${OWN_PATH}harness`, {
      coverage: ({ json }) => this.project.reports.coverage?.add(json),
      enterAppWindow: async () => {
        await this.#window.enter();
        await session.probeOtherOrigins(browser);
      },
      ...this.handlersFor(browser),
    });
    session.host.framing.isAppFrame = (url): Promise<boolean> => askIsAppFrame(this.#channel, url);
    const loaded = await this.#channel.call('load', this.request);
    if (loaded.error) throw unpackError(loaded.error, bundle.locate);
    return loaded;
  }

  /** Opens the app's start page, as each file finds it. */
  async open(file: number): Promise<ReturnType<PageCalls['open']>> {
    const { session } = this;
    if (session.settings.app) await requireUp(requireApp(session.settings));
    const clear = await resetForPageSpecs(session, this.#channel.isOpen, this.#window.wasEntered);
    if (!this.#channel.isOpen) await this.load();
    if (!(await this.#channel.callInTime('prepare', { clear }))) await this.load();
    const opened = await this.#channel.callInTime('open', file);
    if (!session.host.framing.isolate()) return opened;
    await this.close();
    session.closePage();
    return this.open(file);
  }

  step(request: StepRequest): Promise<StepResult> {
    return this.#channel.call('step', request);
  }

  async close(): Promise<void> {
    // A page that is lost now has no step left to fail.
    if (this.#channel.isOpen) await this.#channel.callInTime('close', null).catch(() => undefined);
    const { browser } = this.session;
    // A browser whose windows cannot be put right is replaced.
    if (browser)
      await this.#window
        .leave()
        .then(() => browser.forgetViewport())
        .catch(() => this.session.dropBrowser());
  }
}
