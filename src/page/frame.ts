import { documentOf } from '../probe/navigations.js';
import { AutowaitError } from '../shared/errors.js';
import { config, engine, ledger } from './context.js';
import { node } from './link.js';

const SANDBOX = [
  'downloads',
  'forms',
  'modals',
  'pointer-lock',
  'popups',
  'popups-to-escape-sandbox',
  'same-origin',
  'scripts',
];
const hasNavigationApi = 'navigation' in window;

/** Where the app's frame goes, on a page of ours. A runner page makes its own frames. */
let stage: HTMLElement | undefined;

export function setStage(element: HTMLElement): void {
  stage = element;
  engine.unframed = config.unframe;
  if (!hasNavigationApi) return;
  navigation.addEventListener('navigate', (event) => {
    const app = engine.appFrame?.contentWindow;
    if (!app || event.destination.sameDocument || !event.cancelable || (config.serving && event.userInitiated)) return;
    if (config.serving && event.navigationType === 'reload') return;
    event.preventDefault();
    void keepInFrame(app, event.destination.url);
  });
}

/** Without the Navigation API, a sandbox stops the app's escape, and the error that it gets is the sign of one. */
export function isEscape(error: unknown): boolean {
  const app = engine.appFrame?.contentWindow;
  if (hasNavigationApi || !app || engine.unframed || (error as Error | undefined)?.name !== 'SecurityError')
    return false;
  void keepInFrame(app, app.location.href);
  return true;
}

/** Has the host defuse the app's frame-busting, then takes the frame to where the app wanted to take the window. */
async function keepInFrame(app: Window, url: string): Promise<void> {
  const isSame = documentOf(app)?.URL === url;
  if (engine.unframed && isSame) return;
  engine.unframed = true;
  const release = engine.hold('the app is leaving its frame');
  await node?.call('unframe', null);
  if (isSame) app.location.reload();
  else app.location.href = url;
  engine.navigations.begin(app, url, engine.appFrame);
  release();
}

export function appFrame(): HTMLIFrameElement | undefined {
  if (stage) return engine.appFrame;
  const frames = [...document.getElementsByTagName('iframe')];
  return frames.find((frame) => frame.contentDocument?.URL !== 'about:blank') ?? frames[0];
}

export function closeApp(): void {
  for (const scope of engine.scopes) scope.collectCoverage();
  engine.appFrame?.remove();
  engine.appFrame = undefined;
  engine.sweep();
}

/** Starts to load `url` in the app's frame, or in a new one. */
export function navigate(url: string): void {
  const frame = appFrame();
  const app = frame?.contentWindow;
  ledger.act();
  if (!app) return openFrame(url);
  const current = documentOf(app)?.URL;
  const onlyHash = url.includes('#') && current?.split('#')[0] === url.split('#')[0];
  if (onlyHash && current === url) app.location.reload();
  else app.location.href = url;
  if (onlyHash && current !== url) ledger.stirred = true;
  else engine.navigations.begin(app, url, frame);
}

function openFrame(url: string): void {
  const frame = Object.assign(document.createElement('iframe'), {
    title: 'The app under test',
    src: url,
  });
  if (stage && !hasNavigationApi) frame.sandbox.add(...SANDBOX.map((name) => `allow-${name}`));
  frame.style.cssText = 'display:block;border:0;width:100%;height:100vh;background:#fff';
  if (stage) engine.appFrame = frame;
  (stage ?? document.body).append(frame);
  if (frame.contentWindow) engine.navigations.begin(frame.contentWindow, url, frame);
}

export function hasLeft(): boolean {
  const app = engine.appFrame?.contentWindow;
  return Boolean(app && !documentOf(app));
}

export function departure(): Error {
  const url = engine.navigations.lastUrl;
  const where = url && !url.startsWith(`${location.origin}/`) ? ` (${url})` : '';
  return new AutowaitError(
    `The app left ${location.origin} for another origin${where}, where a page spec cannot follow. ` +
      'If the app lives there, correct the "app" setting. To go through another origin, such as a login page, use a Node spec.',
  );
}

export function appWindow(): Window {
  const app = appFrame()?.contentWindow;
  if (app && !documentOf(app)) throw departure();
  if (app || !stage) return app ?? window;
  throw new AutowaitError('The app is not open while a spec file loads. Use S() and sut() inside a hook or a test.');
}
