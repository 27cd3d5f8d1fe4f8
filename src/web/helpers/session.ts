import { logIn } from '../../helpers/session.js';
import { clock, config, engine, ledger } from '../harness/context.js';
import { driver } from '../harness/channel.js';
import { settler } from '../harness/settler.js';
import { container } from '../harness/container.js';
import { clearStorage, presetCookies } from '../../helpers/dom/storage.js';
import { restoreStorage, saveStorage } from '../../helpers/dom/storage-state.js';
import { act, queue } from './queue.js';
import { open } from '../../helpers/visit.js';

let isUsed = false;

/** Runs `setUp` and settles, once for each name and browser. Later calls put its cookies and storage back. */
export function session(name: string, setUp: () => unknown): Promise<void> {
  return act(async () => {
    const wasUsed = isUsed;
    isUsed = true;
    await logIn(name, setUp, {
      timers: clock,
      timeout: engine.config.timeout,
      isUsed: wasUsed,
      find: async () => (await driver()?.call('findLogin', name)) ?? undefined,
      replace,
      async run(work) {
        ledger.act();
        const succeeded = await queue.within(work);
        await settler.settle();
        return succeeded;
      },
      save: async () => driver()?.call('saveLogin', { name, stored: await saveStorage(container.window) }),
    });
  });
}

export function forgetSession(): void {
  isUsed = false;
}

async function replace(login?: { name: string; storage: string }): Promise<void> {
  // The page may store something as it leaves, and holds its databases open.
  container.close();
  await clearStorage();
  await driver()?.call('restoreCookies', login?.name ?? null);
  await presetCookies(login !== undefined);
  const start = new URL(config.startPath, location.origin + config.basePath).href;
  await open(login ? await restoreStorage(login.storage) : start);
}
