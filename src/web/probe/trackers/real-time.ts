/** What keeps real time beside the page, so that its own must not run ahead. */
import { OWN_PATH } from '../../../core/protocol/index.js';
import { beginPage } from '../engine/page-time.js';
import type { Scope } from '../engine/scope.js';
import { afterMethod, wrapConstructor } from '../platform/wrap.js';
import { serviceWorkers } from './messages.js';
import { stored } from './state.js';

/** A shorter debt is within what timers and the network vary by. */
const LEAST_DEBT = 10;

export function trackRealTime(scope: Scope): void {
  const { ledger, engine, config } = scope;
  if (!config.fastForward) return;
  const keep = (): void => {
    scope.keepsRealTime = true;
  };
  for (const name of ['AudioContext', 'RTCPeerConnection', 'WebTransport']) wrapConstructor(name, keep);
  // What is posted to another window, and whether it answers, cannot be seen. The harness opens the app's own.
  afterMethod(window, 'open', () => location.pathname.startsWith(OWN_PATH) || keep());
  afterMethod(BroadcastChannel.prototype, 'postMessage', () => ledger.peers.told());

  const submit = (form: HTMLFormElement, method = form.getAttribute('method')): void => {
    if (!config.isStatic && method?.toLowerCase() === 'post') ledger.peers.told();
  };
  scope.on<SubmitEvent>(
    'window',
    'submit',
    ({ target, submitter }) =>
      target instanceof HTMLFormElement && submit(target, submitter?.getAttribute('formmethod') ?? undefined),
  );
  afterMethod(HTMLFormElement.prototype, 'submit', (form) => submit(form));
  scope.on('window', 'beforeunload', () => config.isStatic || payDebt(scope));
  if (!config.isStatic) watchStorage(scope);
  scope.onDocument(() => isAppPage(scope) && beginPage(engine));
}

function isAppPage({ engine }: Scope): boolean {
  return engine.isMain(window) && location.protocol.startsWith('http') && !location.pathname.startsWith(OWN_PATH);
}

/** A page that has stored anything may have stored its date. */
function watchStorage(scope: Scope): void {
  const { engine } = scope;
  const { clock } = engine;
  let atStart: string | undefined;
  let hasWritten = false;
  afterMethod(IDBObjectStore.prototype, 'add put', () => {
    hasWritten = true;
  });
  scope.onDocument(() => {
    atStart = isAppPage(scope) ? stored() : undefined;
  });
  scope.onLeave(() => {
    if (atStart !== undefined && clock.lead > 0 && (hasWritten || scope.hasSetCookie || stored() !== atStart))
      engine.notBefore = clock.date(clock.real()) + clock.lead;
  });
}

/** Whether a request goes to a real server, or to a service worker, and not to a folder. */
export function isForServer({ config }: Scope, url: string): boolean {
  const isFile = config.isStatic && url.startsWith(`${location.origin}/`) && !serviceWorkers()?.controller;
  return url.startsWith('http') && !isFile;
}

/** Holds a request back until the server has had the time that the page has jumped over. */
export function payDebt({ ledger, engine }: Scope, url?: string): void {
  const cause = ledger.causes.current;
  // A page's own poller only comes round sooner.
  if (engine.clock.offset === 0 || (typeof cause === 'object' && cause.skipped && cause.fromLoad)) return;
  const { peers } = ledger;
  const ofPause = peers.debt(url);
  const debt = Math.max(ofPause, peers.earlierDebt);
  if (debt < LEAST_DEBT) return;
  engine.schedule.standStill(debt);
  engine.journal.jumped(-debt);
  // The next pause is likely to be of the same kind.
  if (ofPause >= LEAST_DEBT) peers.told();
}
