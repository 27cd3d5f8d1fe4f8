/** Puppeteer and Playwright, whose pages have much the same shape. */
import { buffer } from 'node:stream/consumers';
import { HANDOVER_KEY, type InputAction } from '../../core/protocol/index.js';
import { pointerSteps } from '../browsers/actions.js';
import type { TabDriver } from '../browsers/driver.js';
import { type Adapter, has, type Untyped } from './adapter.js';
import { emulateInPlaywright, emulateInPuppeteer } from './emulation.js';
import { Handlers } from './handlers.js';
import { watchPage } from './page-commands.js';

const BUTTONS = ['left', 'middle', 'right'];
const TAKE = `((key) => { const taken = window[key]; delete window[key]; return taken; })(Symbol.for("${HANDOVER_KEY}"))`;

export function puppeteer(page: Untyped): Adapter {
  return {
    ...ofPage(page, (handle) => handle.frame),
    ...tabsOf(page, puppeteer, page.browserContext(), () => page.browser().createBrowserContext()),
    name: 'puppeteer',
    emulate: emulateInPuppeteer(page),
    get isOpen() {
      return !page.isClosed() && page.browser().connected !== false;
    },

    async preload(source) {
      const added = await page.evaluateOnNewDocument(source);
      return async () => added && page.removeScriptToEvaluateOnNewDocument(added.identifier);
    },
    upload: async (files) => (await takeInput(page.mainFrame())).uploadFile(...files),
    async resize(size) {
      const before = page.viewport();
      await page.setViewport({ ...before, ...size });
      return () => page.setViewport(before);
    },

    async onDownload(listener) {
      // Firefox has no DevTools protocol.
      const devtools = await page.createCDPSession?.().catch(() => undefined);
      devtools?.on('Page.downloadWillBegin', ({ url, suggestedFilename: name }: Untyped) => listener({ url, name }));
      return (await devtools?.send('Page.enable').catch(() => undefined)) !== undefined;
    },
  };
}

export function playwright(page: Untyped): Adapter {
  return {
    ...ofPage(page, (handle) => handle['_frame']),
    ...tabsOf(page, playwright, page.context(), () => page.context().browser().newContext()),
    name: 'playwright',
    emulate: emulateInPlaywright(page),
    get isOpen() {
      return !page.isClosed();
    },
    async preload(source) {
      const added = await page.addInitScript(source);
      return async () => added?.dispose?.();
    },
    upload: async (files) => (await takeInput(page.mainFrame())).setInputFiles(files),
    async resize(size) {
      const before = page.viewportSize() ?? (await page.evaluate('({ width: innerWidth, height: innerHeight })'));
      await page.setViewportSize(size);
      return () => page.setViewportSize(before);
    },

    async onDownload(listener) {
      page.on('download', (file: Untyped) =>
        listener({
          url: file.url(),
          name: file.suggestedFilename(),
          read: async () => buffer(await file.createReadStream()),
        }),
      );
      return true;
    },
  };
}

const tabs = new WeakMap<object, TabDriver>();

function tabsOf(
  page: Untyped,
  adapt: (page: Untyped) => Adapter,
  context: Untyped,
  newContext: () => Promise<Untyped>,
): Pick<Adapter, 'otherTabs' | 'openTab'> {
  const tabOf = (other: Untyped, closable = other): TabDriver => {
    if (!tabs.has(other)) tabs.set(other, Object.assign(adapt(other), { close: () => closable.close() }));
    return tabs.get(other) as TabDriver;
  };
  return {
    otherTabs: async () =>
      ((await context.pages()) as Untyped[]).filter((other) => other !== page).map((other) => tabOf(other)),
    async openTab(separate) {
      const own = separate ? await newContext() : undefined;
      return tabOf(await (own ?? context).newPage().catch((error: unknown) => openFrom(page, error)), own);
    },
  };
}

/** Playwright opens no second page in the context that `browser.newPage()` has made, but the page itself can. */
async function openFrom(page: Untyped, refusal: unknown): Promise<Untyped> {
  if (!String(refusal).includes('browser.newContext()')) throw refusal;
  const opening = page.context().waitForEvent('page');
  const [tab] = await Promise.all([opening, page.evaluate('void open("about:blank", "_blank", "noopener")')]);
  return tab;
}

function ofPage(
  page: Untyped,
  frameOf: (handle: Untyped) => Untyped,
): Pick<Adapter, 'evaluate' | 'input' | 'navigate' | 'screenshot' | 'watch' | 'hasDialog' | 'heldFor'> {
  const handlers = Handlers.of(page);
  return {
    evaluate: (script, args) =>
      handlers.unlessDialog(() =>
        page.evaluate(`new Promise((done) => (function () {${script}\n})(...${JSON.stringify(args)}, done))`),
      ),
    hasDialog: async () => handlers.hasDialog,
    heldFor: (milliseconds) => handlers.heldFor(milliseconds),
    async input(actions) {
      for (const action of actions) await send(page, action);
    },
    navigate: async (url, timeout) => void (await page.goto(url, { waitUntil: 'domcontentloaded', timeout })),
    // To hide the caret, Playwright would change the page.
    screenshot: async () => Buffer.from(await page.screenshot({ caret: 'initial' })),
    watch: (watcher) => watchPage(page, frameOf, watcher),
  };
}

async function send(page: Untyped, action: InputAction): Promise<void> {
  const { mouse, keyboard } = page;
  if (action.type === 'wheel')
    return has(page, 'context') ? mouse.wheel(action.deltaX, action.deltaY) : mouse.wheel(action);
  const { hold = [] } = action;
  for (const key of hold) await keyboard.down(key);
  // Only `type` knows the characters that no key of a US keyboard has.
  if (action.type === 'keys')
    for (const key of action.keys)
      await ([...key].length === 1 && key !== '\t' ? keyboard.type(key) : keyboard.press(key === '\t' ? 'Tab' : key));
  let clickCount = 0;
  for (const { type, x, y, button = 0 } of action.type === 'pointer' ? pointerSteps(action) : []) {
    if (type === 'pointerMove') await mouse.move(x, y);
    else if (type === 'pointerDown') await mouse.down({ button: BUTTONS[button], clickCount: ++clickCount });
    else await mouse.up({ button: BUTTONS[button], clickCount: clickCount || 1 });
  }
  for (const key of hold.toReversed()) await keyboard.up(key);
}

/** The file input that the page has handed over, through the frames around it. */
async function takeInput(frame: Untyped): Promise<Untyped> {
  const element = (await frame.evaluateHandle(TAKE)).asElement();
  const inner = await element.contentFrame();
  return inner ? takeInput(inner) : element;
}
