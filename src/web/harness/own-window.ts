import { documentOf } from '../probe/platform/windows.js';
import { APP_WINDOW_NAME } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import { driver } from './channel.js';

const open = window.open.bind(window);

/** Opens a blank top window for the app. Real input and screenshots go there from now on. */
export async function openWindow(): Promise<Window> {
  const app = open('', APP_WINDOW_NAME, `popup,width=${innerWidth},height=${innerHeight}`);
  if (!app)
    throw new AutowaitError(
      'The app needs a window of its own ("unframe"), and the browser blocked it. Allow pop-ups for this page, and run again.',
    );
  await driver()?.call('enterAppWindow', null);
  app.name = '';
  return app;
}

export function closeWindow(app: Window): void {
  // A new window starts with a copy of ours, so this keeps it from file to file, as a frame would.
  if (!app.closed && documentOf(app)) {
    sessionStorage.clear();
    for (const [key, value] of Object.entries(app.sessionStorage)) sessionStorage.setItem(key, value as string);
  }
  app.close();
}
