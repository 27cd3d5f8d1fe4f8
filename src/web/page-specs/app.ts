import { prepareStorage } from '../../helpers/dom/storage.js';
import { beginFile } from '../probe/engine/page-time.js';
import { container } from '../harness/container.js';
import { config, engine } from '../harness/context.js';
import { endFile, sameOrigin } from '../helpers/page.js';

export function closeApp(): void {
  // First, so that no answer that is left over refuses to leave.
  endFile();
  container.close();
  container.resize(undefined);
  beginFile(engine);
  engine.network.clear();
  engine.downloads.clear();
  engine.beforeLoad.length = 0;
}

/** Puts the app in the state in which each spec file starts. */
export async function prepareApp(clear: boolean): Promise<void> {
  closeApp();
  await prepareStorage(engine, clear);
  engine.dialogs.seen.length = 0;
  engine.journal.take();
}

export async function openApp(): Promise<void> {
  if (!config.hasApp) return;
  await sameOrigin.navigate(sameOrigin.urlOf());
  if (engine.config.wait) await sameOrigin.settle();
}
