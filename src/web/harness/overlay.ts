import { engine } from './context.js';
import { frameOf } from '../probe/platform/windows.js';

/** The app lies under what the tests put into their page, until an action aims at it. */
const STYLES = `div { all: initial; position: fixed; inset: 0; width: 100vw; overflow: hidden; z-index: -1 }
  div:empty { display: none }
  .front { z-index: 2147483647 }
  .hidden { opacity: 0; pointer-events: none }`;

let layer: HTMLElement | undefined;

/**
 * The place for the app's frame. It is outside the body and in a closed tree, so that the page's selectors do not find
 * the frame, and a test that empties the body leaves it alone.
 */
export function overlay(): HTMLElement {
  if (layer?.isConnected) return layer;
  const host = document.createElement('autowait-app');
  host.style.setProperty('display', 'contents', 'important');
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLES);
  const root = host.attachShadow({ mode: 'closed' });
  root.adoptedStyleSheets = [sheet];
  layer = root.appendChild(document.createElement('div'));
  document.documentElement.append(host);
  return layer;
}

/** A spec may aim at the app, or at what it has rendered in its own page. */
export function bringToFront(element: Element): void {
  const app = engine.app?.frame?.contentWindow;
  let view: Window | null | undefined = element.ownerDocument.defaultView;
  while (view && view !== app && view !== window) view = frameOf(view)?.ownerDocument.defaultView;
  if (layer) layer.className = view === window ? 'hidden' : 'front';
}
