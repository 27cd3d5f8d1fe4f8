import { AutowaitError } from '../core/text/errors.js';
import { restoreStorage, saveStorage } from './dom/storage-state.js';
import { clearStorage, presetCookies } from './dom/storage.js';
import { act, type Call, enqueue } from './page/call.js';
import { inPage } from './page/page-function.js';
import type { LoginStore } from './page/page.js';
import { runtime } from './page/runtime.js';
import { openUrl } from './visit.js';

/** A set-up is off Mocha's clock. It may take this many times the "timeout" setting. */
const SET_UP_LIMIT = 6;

/** Whether an earlier call in this file has left another login in the browser. */
let isLoggedIn = false;

/** Runs `setUp` and settles, once for each name and browser. Later calls put its cookies and storage back, until one expires. */
export function session(name: string, setUp: () => unknown): Promise<void> {
  return act('session()', async (call) => {
    if (typeof name !== 'string' || !name || typeof setUp !== 'function')
      throw new AutowaitError(`session() takes a name and a function: session('admin', () => user.click('#login')).`);
    const { logins } = call.page;
    if (!logins)
      throw new AutowaitError(
        "session() works only in a browser that autowait starts. With attach() or the WebdriverIO testrunner, use the driver's own API, such as Playwright's storageState.",
      );
    const wasLoggedIn = isLoggedIn;
    isLoggedIn = true;
    call.page.onFileEnd(() => {
      isLoggedIn = false;
    });
    const storage = await logins.find(name);
    if (storage !== undefined) return replace(call, logins, { name, storage });
    if (wasLoggedIn) await replace(call, logins);

    call.page.noteAction();
    const succeeded = await call.queue.within(() => withLimit(name, setUp, SET_UP_LIMIT * call.timeout));
    await call.settle();
    if (succeeded) await logins.save(name, await call.page.run(save, name, new URL(call.page.urlOf()).origin));
  });
}

/** Opens the start page with no cookies and no storage. What the file has set up, such as stubs, stays. */
export function restartApp(): Promise<void> {
  return enqueue('isolate', async (call) => {
    isLoggedIn = false;
    if (call.page.logins) await replace(call, call.page.logins);
  });
}

function withLimit(name: string, setUp: () => unknown, limit: number): Promise<unknown> {
  const late = new AutowaitError(
    `The set-up of the session "${name}" did not end in ${limit} ms. Look for a promise that never settles, or raise the "timeout" setting.`,
  );
  return new Promise((resolve, reject) => {
    const timer = runtime.timers.setTimeout(() => reject(late), limit);
    // It must not keep Node alive.
    (timer as { unref?(): void }).unref?.();
    Promise.resolve(setUp()).then(resolve, reject);
  });
}

/** Clears cookies and storage, and puts those of `login` in their place. Opens the page on which its set-up ended. */
async function replace(call: Call, logins: LoginStore, login?: { name: string; storage: string }): Promise<void> {
  // The page may store something as it leaves, and holds its databases open.
  await logins.closeApp();
  await call.page.run(clear);
  await logins.restoreCookies(login?.name ?? null);
  await openUrl(call, (await call.page.run(restore, login?.storage ?? null)) ?? call.page.urlOf());
}

const save = inPage('saveStorage', ({ window: view }, name: string, origin: string) => {
  if (view.location.origin === origin) return saveStorage(view);
  throw new AutowaitError(
    `The set-up of the session "${name}" ended at ${view.location.origin}. Have it go back to the app.`,
  );
});

const clear = inPage('clearStorage', ({ engine }) => clearStorage(engine));

const restore = inPage('restoreStorage', async ({ engine }, storage: string | null) => {
  await presetCookies(engine, storage !== null);
  return storage && restoreStorage(storage);
});
