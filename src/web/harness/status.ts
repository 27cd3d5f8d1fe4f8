import { describeWork } from '../../core/explain/pending.js';
import { clock, engine } from './context.js';

const STYLE = `
  div { position: fixed; z-index: 2147483647; left: 12px; bottom: 12px; max-width: min(520px, 40vw); padding: 8px 12px;
    border-radius: 8px; background: #1c2430; color: #e8edf4; font: 12px/1.5 ui-monospace, monospace; pointer-events: none;
    white-space: pre; overflow: hidden; text-overflow: ellipsis; border-left: 4px solid #3fb27f; }
  .busy { border-color: #f0a92e; }
  .stopped { border-color: #e5534b; pointer-events: auto; cursor: pointer; }`;
const MAX_LINES = 6;

let goOn: (() => void) | undefined;

/** Ends when the person clicks the status. */
export function pauseUntilContinued(): Promise<void> {
  return new Promise((resolve) => {
    goOn = resolve;
  });
}

/** Shows what is being waited for. */
export function showStatus(): void {
  const host = Object.assign(document.createElement('div'), { id: 'autowait-status' });
  const box = Object.assign(document.createElement('div'), { role: 'status' });
  const sheet = new CSSStyleSheet();
  sheet.replaceSync(STYLE);
  // The probe would take the display's changes for the app's.
  const root = engine.untracked.attachShadow.call(host, { mode: 'open' });
  root.adoptedStyleSheets = [sheet];
  root.append(box);
  box.addEventListener('click', () => {
    goOn?.();
    goOn = undefined;
  });
  const update = (): void => {
    if (!host.isConnected && document.readyState !== 'loading') document.documentElement.append(host);
    engine.sweep();
    const pending = engine.journal.pending().slice(0, MAX_LINES);
    const lines = pending.map(
      (work) => `${String(Math.round(work.age)).padStart(5)} ms  ${describeWork(work).replace(location.origin, '')}`,
    );
    box.className = pending.length > 0 ? 'busy' : '';
    box.textContent = pending.length > 0 ? ['Waiting for', ...lines].join('\n') : 'Settled';
    if (goOn) Object.assign(box, { className: 'stopped', textContent: 'Stopped at a failure. Click here to go on.' });
    clock.setTimeout(update, 50);
  };
  update();
}
