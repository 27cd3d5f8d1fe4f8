import { AutowaitError } from '../core/text/errors.js';
import { inspect } from '../core/text/inspect.js';
import { getText } from './get-text.js';
import { act, inTab } from './page/call.js';
import type { Page } from './page/page.js';
import { runtime } from './page/runtime.js';
import { screenshot } from './screenshot.js';
import { user } from './user.js';
import { optionsOf } from './user/options.js';
import { visit } from './visit.js';

/** Another tab, with the helpers that work on it. */
export interface Tab {
  visit: typeof visit;
  user: typeof user;
  getText: typeof getText;
  screenshot: typeof screenshot;
  close(): Promise<void>;
}

export interface Tabs {
  /** Opens a path of the app, and settles. With `separate`, the tab has cookies and storage of its own. */
  open(path: string, options?: { separate?: boolean }): Promise<Tab>;
  /** The tabs that the app has opened in this file, oldest first. */
  readonly seen: Tab[];
}

export const tabs: Tabs = {
  open: (path, options) =>
    act('tabs.open()', async (call) => {
      if (typeof path !== 'string')
        throw new AutowaitError(`tabs.open() takes a path of the app, such as "/", and got ${inspect(path)}.`);
      const { separate = false } = optionsOf('tabs.open()', options, ['separate']);
      const others = call.page.tabs;
      const id = (await others.ask({ do: 'open', separate })) as number;
      others.isUsed = true;
      await others.ask({ do: 'visit', tab: id, text: path });
      if (call.waits) await call.settle();
      return tabOf(id);
    }),
  get seen() {
    const page = runtime.page('tabs.seen');
    page.noteRead(true);
    page.tabs.isUsed = true;
    return page.tabs.seen.map(tabOf);
  },
};

function tabOf(id: number): Tab {
  const bound = <Helper extends (...args: never[]) => unknown>(helper: Helper): Helper =>
    ((...args) =>
      inTab(
        (own) => pageOf(own, id),
        () => helper(...args),
      )) as Helper;
  const actions = Object.entries(user).map(([name, action]) => [name, bound(action)]);
  return {
    visit: bound(visit),
    user: Object.fromEntries(actions) as typeof user,
    getText: bound(getText),
    screenshot: bound(screenshot),
    close: () =>
      act('close()', async (call) => {
        await call.page.tabs.ask({ do: 'close', tab: id });
        if (call.waits) await call.settle();
      }),
  };
}

const pages = new WeakMap<Page, Map<number, Page>>();

/** The tab as a `Page`. It shares the settle of the app's `own`, which covers all. */
function pageOf(own: Page, tab: number): Page {
  const known = pages.get(own) ?? new Map<number, Page>();
  const { ask } = own.tabs;
  const tell = async (request: Parameters<typeof ask>[0]): Promise<void> => void (await ask(request));
  const page = {
    isRemote: true,
    isIdle: false,
    open: () => tell({ do: 'check', tab }),
    run: ({ name }, ...args) => ask({ do: 'run', tab, call: { name, args } }) as Promise<never>,
    input(actions) {
      own.noteIo();
      return tell({ do: 'input', tab, actions });
    },
    upload: (paths) => tell({ do: 'upload', tab, paths }),
    urlOf: String,
    navigate: (text) => tell({ do: 'visit', tab, text }),
    screenshot: (text) => ask({ do: 'screenshot', tab, text }) as Promise<string>,
    settle: () => own.settle(),
    noteAction: () => own.noteAction(),
    noteRead: () => own.noteRead(true),
  } satisfies Partial<Page>;
  if (!known.has(tab)) pages.set(own, known.set(tab, page as unknown as Page));
  return known.get(tab) as Page;
}
