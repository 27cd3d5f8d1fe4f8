import {
  DEFAULT_LIMITS,
  type NodeCalls,
  OWN_PATH,
  type PageCalls,
  SECRET_MARK,
  TAB_OPENING,
} from '../../core/protocol/index.js';
import { type Handlers, Rpc } from '../../core/protocol/rpc.js';
import { clock, config, engine } from './context.js';

const HEARTBEAT = 1000;
const KEPT_SECRET = 'autowait.secret';

/** The channel to Node, where there is one. */
export let node: Rpc<NodeCalls, PageCalls> | undefined;
/** Until the first step, this is the time for loading the specs. */
let stepTimeout = DEFAULT_LIMITS.timeout;

/** Opens the channel, if Node opened this page. */
export function connect(handlers: Handlers<PageCalls>): boolean {
  const secret = takeSecret();
  if (!secret) return false;
  const url = `${location.origin.replace('http', 'ws')}${OWN_PATH}?secret=${secret}`;
  const socket = new engine.untracked.WebSocket(url);
  const send = socket.send.bind(socket);
  let early: string[] | undefined = [];
  const rpc = new Rpc<NodeCalls, PageCalls>(
    (text) => (early ? early.push(text) : send(text)),
    {
      ...handlers,
      navigationAborted: (aborted) => engine.navigationAborted(aborted),
      isAppFrame: (asked) => engine.app?.frame !== undefined && engine.navigations.isFor(engine.app.window, asked),
    },
    reportError,
  );
  socket.addEventListener('open', () => {
    for (const text of early ?? []) send(text);
    early = undefined;
  });
  socket.addEventListener('message', ({ data }) => rpc.receive(data as string));
  socket.addEventListener('close', () => rpc.close(new Error('The connection to Mocha is closed.')));
  // The browser may keep a page that is left, and its socket with it.
  const close = socket.close.bind(socket, 1000, '');
  addEventListener('pagehide', ({ isTrusted }) => isTrusted && close());
  node = rpc;
  const beat = (): void => {
    rpc.tell('alive', { timeout: stepTimeout });
    clock.setTimeout(beat, HEARTBEAT);
  };
  if (config.serving) return true;
  beat();
  engine.onNewTab = (): void => {
    for (const delay of [TAB_OPENING / 5, TAB_OPENING]) clock.setTimeout(() => rpc.tell('toFront', null), delay);
  };
  return true;
}

/** The channel, if a WebDriver session stands behind it. */
export function driver(): typeof node {
  return config.serving ? undefined : node;
}

/** Node must know how long a step may keep the page busy, before the step does so. */
export function announceTimeout(timeout: number): void {
  if (timeout !== stepTimeout) node?.tell('alive', { timeout });
  stepTimeout = timeout;
}

export function sendCoverage(): void {
  for (const json of engine.coverage.splice(0)) node?.tell('coverage', { json });
}

function takeSecret(): string | undefined {
  if (window !== window.top) return undefined;
  const { hash } = location;
  let secret = hash.startsWith(SECRET_MARK) ? hash.slice(SECRET_MARK.length).split('#')[0] : undefined;
  if (secret) history.replaceState(null, '', location.href.replace(SECRET_MARK + secret, ''));
  if (!config.serving) return secret;
  // People reload the served page, and follow the report's links.
  secret ??= sessionStorage.getItem(KEPT_SECRET) ?? undefined;
  sessionStorage.removeItem(KEPT_SECRET);
  addEventListener('pagehide', ({ isTrusted }) => isTrusted && secret && sessionStorage.setItem(KEPT_SECRET, secret));
  return secret;
}
