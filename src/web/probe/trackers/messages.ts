import { ReplyTracker } from './replies.js';
import { absolute, afterMethod, afterwards, lookUp, wrapConstructor, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import type { Work } from '../work/work.js';

/** A port whose other end is in this window, and the messages on their way to that end. */
interface Local {
  peer: MessagePort;
  inbox: Work[];
}

/** Message channels, workers, broadcasts and `postMessage` between windows. */
export function trackMessages(scope: Scope): void {
  const { ledger, config } = scope;
  const replyTrackers = new WeakMap<object, ReplyTracker>();
  const locals = new WeakMap<object, Local>();

  const trackReplies = (target: EventTarget, label: string, url?: string): ReplyTracker => {
    const replies = new ReplyTracker(scope, label, url);
    replyTrackers.set(target, replies);
    scope.listen<MessageEvent>(target, 'message messageerror error', (event) => {
      const work = locals.get(target)?.inbox.shift();
      if (work) ledger.finish(work, event);
      else replies.hear(event);
      receivePorts(event);
    });
    return replies;
  };
  const receivePorts = ({ ports }: MessageEvent): void => {
    for (const port of ports ?? []) if (!replyTrackers.has(port)) trackReplies(port, 'from a message port');
  };
  /** A port that is sent away leaves its twin talking to the unknown. Tells whether there was one. */
  const sendPorts = (transfer: unknown): boolean => {
    const list =
      (Array.isArray(transfer) ? transfer : (transfer as StructuredSerializeOptions | undefined)?.transfer) ?? [];
    const kept = list.flatMap((port: object) => locals.get(port)?.peer ?? []);
    for (const port of kept) {
      locals.delete(port);
      replyTrackers.get(port)?.ask(config.replyLimit, true);
    }
    return kept.length > 0;
  };
  const post = afterwards<object>((target, [, transfer]) => {
    const peer = locals.get(target)?.peer;
    const inbox = peer && locals.get(peer)?.inbox;
    // The answer to a message that carries a port comes through that port.
    const viaPort = transfer !== undefined && sendPorts(transfer);
    if (!inbox) return viaPort || replyTrackers.get(target)?.ask();
    // The other end may be unread, or sent to another window by a call that we cannot wrap.
    if (inbox[0]?.skipped === 'stalled') for (const stale of inbox.splice(0)) ledger.end(stale);
    return inbox.push(
      scope.start({ kind: 'message', label: 'on a message channel', waitLimit: [config.replyLimit, 'stalled'] }),
    );
  });
  const close = afterwards<object>((target) => {
    replyTrackers.get(target)?.close();
    for (const work of locals.get(target)?.inbox.splice(0) ?? []) ledger.end(work);
  });

  wrapConstructor<MessageChannel>('MessageChannel', ({ port1, port2 }) => {
    locals.set(port1, { peer: port2, inbox: [] }).set(port2, { peer: port1, inbox: [] });
    for (const port of [port1, port2]) trackReplies(port, 'from a message port');
  });
  // A new worker may get to work unasked.
  const greet = (target: EventTarget, url: string): void =>
    trackReplies(target, `from the worker ${url}`, url).ask(config.replyLimit, true);
  wrapConstructor<Worker>('Worker', (worker, [url]) => greet(worker, absolute(url)));
  wrapConstructor<SharedWorker>('SharedWorker', ({ port }, [url]) => greet(port, absolute(url)));
  for (const name of ['MessagePort', 'Worker']) {
    wrapMethod(lookUp(`${name}.prototype`), 'postMessage', post);
    wrapMethod(lookUp(`${name}.prototype`), 'close terminate', close);
  }

  // A broadcast expects no answer, but its listeners in this page run a moment later.
  let broadcast: Work | undefined;
  wrapConstructor<BroadcastChannel>('BroadcastChannel', (channel) => {
    scope.listen(
      channel,
      'message',
      (event) => broadcast && broadcast.realEnd === undefined && ledger.finish(broadcast, event),
    );
  });
  afterMethod<BroadcastChannel>(lookUp('BroadcastChannel.prototype'), 'postMessage', ({ name }) => {
    const work: Work = scope.start({
      kind: 'message',
      label: `broadcast on ${name}`,
      over: () => scope.engine.clock.now() > work.start + config.replyGap,
    });
    broadcast = work;
  });

  const container = lookUp('ServiceWorkerContainer') && serviceWorkers();
  if (container) {
    const replies = trackReplies(container, 'from the service worker');
    afterMethod(
      ServiceWorker.prototype,
      'postMessage',
      (_worker, [, transfer]) => sendPorts(transfer) || replies.ask(),
    );
  }

  trackWindowMessages(scope, receivePorts);
}

export function serviceWorkers(): ServiceWorkerContainer | undefined {
  try {
    return navigator.serviceWorker;
  } catch {
    // A sandboxed frame may not even look.
    return undefined;
  }
}

/**
 * A wrapper around `window.postMessage` would become each message's `source`. So a message is seen as it arrives,
 * and stays pending for a frame, within which its answer arrives as its child.
 */
function trackWindowMessages(scope: Scope, receivePorts: (event: MessageEvent) => void): void {
  const { ledger, engine } = scope;
  let last: Work | undefined;
  scope.on<MessageEvent>('window', 'message', (event) => {
    receivePorts(event);
    // Mocha 1 schedules its own steps this way.
    if (!event.isTrusted || event.data === 'mocha-zero-timeout') return;
    const cause = last?.realEnd === undefined ? last : undefined;
    const work = scope.start({
      kind: 'message',
      label: `from ${event.origin}`,
      url: event.origin,
      untraced: true,
      cause,
    });
    if (last) ledger.end(last);
    last = work;
    ledger.enter(work, event);
    if (cause) return;
    const linger = async (): Promise<void> => {
      let seen: Work | undefined;
      while (seen !== last) {
        seen = last;
        await engine.clock.frame();
      }
      if (seen) ledger.end(seen);
    };
    void linger();
  });
}
