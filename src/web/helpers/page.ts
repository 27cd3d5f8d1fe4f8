/** The app as page specs and runner pages reach it. */
import type { Emulation, InputAction, PageSetup, Viewport } from '../../core/protocol/index.js';
import { appUrl } from '../../core/protocol/paths.js';
import { poll } from '../../core/steps/until.js';
import { fromBase64 } from '../../core/text/base64.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { giveFiles } from '../../helpers/dom/file-chooser.js';
import { handedOver } from '../../helpers/dom/handover.js';
import { select } from '../../helpers/dom/selectors.js';
import { fromAnswer, type PageContext, type PageFunction } from '../../helpers/page/page-function.js';
import type { LoginStore, Page } from '../../helpers/page/page.js';
import type { Runtime } from '../../helpers/page/runtime.js';
import { driver, node } from '../harness/channel.js';
import { container } from '../harness/container.js';
import { clock, config, engine, ledger } from '../harness/context.js';
import { bringToFront } from '../harness/overlay.js';
import { settler } from '../harness/settler.js';
import { localStepApp, steps } from '../harness/steps.js';
import { otherTabs } from '../harness/tabs.js';
import { REAL_INPUT } from '../probe/ledger/journal.js';
import { seenDownloads } from './downloads.js';
import { jQueryOf, ownJQuery } from './jquery.js';
import { sendByScript } from './scripted-input.js';

export const context: PageContext = {
  engine,
  /** With no app, the specs' own. */
  get window() {
    return container.lacksApp ? window : container.window;
  },
  get hasRealInput() {
    return driver() !== undefined;
  },
  find(selector) {
    engine.observer.noteRead();
    return select(pageJQuery(), context.window.document, selector);
  },
  bringToFront,
};

export function pageJQuery(): JQueryStatic {
  return container.lacksApp ? ownJQuery() : jQueryOf(container.window);
}

const undos: Array<() => void> = [];

/** Undoes what a file's helpers have set up. A native dialog would stop the tests, so each is always answered. */
export function endFile(): void {
  for (const undo of undos.splice(0)) undo();
  otherTabs.endFile();
  engine.configure({ revision: engine.setup.revision + 1, stubs: [], answers: [] });
}

/** A page that the specs can read. Only input, pictures and cookies go through Node. */
class SameOriginPage implements Page {
  readonly isRemote: boolean = false;
  readonly seen = {
    requests: engine.network.seen,
    dialogs: engine.dialogs.seen,
    get downloads() {
      return seenDownloads();
    },
  };
  readonly tabs = otherTabs;
  readonly logins: LoginStore = {
    find: async (name) => (await driver()?.call('findLogin', name)) ?? undefined,
    save: async (name, stored) => driver()?.call('saveLogin', { name, stored }),
    closeApp: async () => container.close(),
    restoreCookies: async (name) => driver()?.call('restoreCookies', name),
  };

  get isIdle(): boolean {
    return engine.idle;
  }

  get setup(): PageSetup {
    return engine.setup;
  }

  async run<Args extends unknown[], Result>(half: PageFunction<Args, Result>, ...args: Args): Promise<Awaited<Result>> {
    return await half.run(context, ...args);
  }

  async input(actions: InputAction[]): Promise<void> {
    return driver() ? whileSending(driver()?.call('input', actions)) : sendByScript(actions);
  }

  async upload(paths: string[]): Promise<void> {
    if (!node)
      throw new AutowaitError('user.upload() reads files through Node. Run this page with mocha --require autowait.');
    if (driver()) return whileSending(node.call('upload', paths));
    const field = handedOver as HTMLInputElement;
    const view = field.ownerDocument.defaultView as typeof window;
    const transfer = new view.DataTransfer();
    for (const { name, type, base64 } of await node.call('readFiles', paths))
      transfer.items.add(new view.File([fromBase64(base64)], name, { type }));
    giveFiles(field, transfer.files);
  }

  urlOf(path?: string): string {
    return appUrl(path, location.origin, config);
  }

  async navigate(url: string): Promise<void> {
    await container.navigate(url);
    // Otherwise the settle that follows waits for the load.
    if (!(steps.current?.waits ?? engine.config.wait))
      await poll(isLoaded, engine.config.timeout, clock, `for ${url} to load`);
  }

  async resize(size: Viewport): Promise<void> {
    // A frame can be narrower than any window.
    container.resize(size);
    await whileSending(driver()?.call('viewport', size));
  }

  async emulate(changes: Emulation): Promise<void> {
    if (!driver())
      throw new AutowaitError(
        "emulate() needs a browser that autowait drives. Run this test with mocha --require autowait, or use the browser's developer tools.",
      );
    await whileSending(driver()?.call('emulate', changes));
  }

  async screenshot(name: string): Promise<string> {
    return (await driver()?.call('screenshot', { name })) ?? '';
  }

  async configure(changes: Partial<PageSetup>): Promise<void> {
    engine.configure({ ...engine.setup, ...changes, revision: engine.setup.revision + 1 });
  }

  onFileEnd(undo: () => void): void {
    undos.push(undo);
  }

  settle(options?: { owesFrame?: boolean }): Promise<void> {
    return settler.settle(options);
  }

  noteAction(): void {
    engine.observer.noteAction();
    ledger.act();
  }

  noteIo(): void {
    this.noteAction();
    ledger.peers.told();
  }

  noteRead(isState?: boolean): void {
    engine.observer.noteRead(isState);
  }
}

/** Another site's page in the app's own window, where only WebDriver can run a function. */
class CrossOriginPage extends SameOriginPage {
  override readonly isRemote = true;

  override async run<Args extends unknown[], Result>(
    { name }: PageFunction<Args, Result>,
    ...args: Args
  ): Promise<Awaited<Result>> {
    const answer = (await driver()?.call('runCrossOrigin', { name, args })) ?? {};
    if (answer.error?.code === 'not-ready') answer.error.message += ` at ${container.foreignUrl}`;
    return fromAnswer<Awaited<Result>>(answer);
  }
}

export const sameOrigin = new SameOriginPage();
const crossOrigin = new CrossOriginPage();

export const pageRuntime: Runtime = {
  steps,
  timers: clock,
  settings: () => localStepApp.settings,
  // One step may start a wait that a later one awaits.
  awaitsConditions: false,
  page: () => (container.isCrossOrigin ? crossOrigin : sameOrigin),
  // All page specs load ahead of the first file's start, which would undo the helper.
  requireStep(helper) {
    if (container.isClosed && !steps.current)
      throw new AutowaitError(`${helper} was used outside a hook or a test. Move it into a before hook.`);
  },
  async task(name, args) {
    if (!node) throw new AutowaitError('task() runs in Node. Run this page with mocha --require autowait.');
    return node.call('task', { name, args }).catch((error: unknown) => {
      throw new AutowaitError(messageOf(error));
    });
  },
  resumed: () => ledger.act(),
};

/** What real input changes has a known cause, whichever events the browser sends for it. */
async function whileSending(sending: Promise<void> | undefined): Promise<void> {
  await sending?.finally(engine.hold(REAL_INPUT));
}

function isLoaded(): boolean {
  engine.sweep();
  return ![...ledger.pending].some(({ spec }) => spec.kind === 'navigation' || spec.kind === 'load');
}
