import { forgetDialogs } from '../../helpers/dialogs.js';
import { forgetSession } from '../helpers/session.js';
import { open } from '../../helpers/visit.js';
import { config, engine } from '../harness/context.js';
import { container } from '../harness/container.js';
import { prepareStorage } from '../../helpers/dom/storage.js';

export function closeApp(): void {
  // First, so that no answer that is left over refuses to leave.
  forgetDialogs();
  container.close();
  container.resize(undefined);
  engine.network.clear();
  engine.downloads.clear();
  engine.beforeLoad.length = 0;
  forgetSession();
}

/** Puts the app in the state in which each spec file starts. */
export async function prepareApp(clear: boolean): Promise<void> {
  closeApp();
  await prepareStorage(clear);
  forgetDialogs();
  engine.journal.take();
}

export async function openApp(): Promise<void> {
  if (config.hasApp) await open(new URL(config.startPath, location.origin + config.basePath).href);
}
