import { documentOf } from '../probe/platform/windows.js';
import { OWN_PATH } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import { clock, config, engine } from '../harness/context.js';
import { container } from '../harness/container.js';
import { steps } from '../harness/steps.js';

const UNFOLLOWED =
  'The app tried to navigate the top window, in a way that cannot be followed from a frame. Turn on the "unframe" setting, which gives it a window of its own.';

/** An app that tries to replace the harness gets a window of its own, for the rest of the run. */
export function catchFrameBusting(): void {
  if (!('navigation' in window)) return;
  navigation.addEventListener('navigate', (event) => {
    const app = engine.app?.window;
    if (!app || event.destination.sameDocument || !event.cancelable || event.downloadRequest !== null) return;
    if (config.serving && (event.userInitiated || event.navigationType === 'reload')) return;
    event.preventDefault();
    const { url } = event.destination;
    if (event.formData) steps.current?.fail(new AutowaitError(UNFOLLOWED));
    else void leaveFrame(url.startsWith(location.origin + OWN_PATH) ? (documentOf(app)?.URL ?? url) : url);
  });
}

/** Where a sandbox stops the app's escape, the error that it gets is the sign of one. It does not say where to. */
export function isFrameBusting(error: unknown): boolean {
  const page = engine.app?.frame?.contentDocument;
  if ('navigation' in window || !page || (error as Error | undefined)?.name !== 'SecurityError') return false;
  // As it loads, a page that breaks out of frames wants its own URL.
  if (page.readyState !== 'complete' || page.defaultView?.event?.type === 'load') void leaveFrame(page.URL);
  else steps.current?.fail(new AutowaitError(UNFOLLOWED));
  return true;
}

async function leaveFrame(url: string): Promise<void> {
  const release = engine.hold('the app is leaving its frame');
  const { app } = engine;
  try {
    // The app's script is still running.
    await clock.turn();
    if (engine.app !== app) return;
    if (app?.frame) container.close();
    container.unframed = true;
    await container.navigate(url);
  } catch (error) {
    if (steps.current) steps.current.fail(error);
    else console.error(String(error));
  } finally {
    release();
  }
}
