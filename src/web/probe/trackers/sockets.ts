import { ReplyTracker } from './replies.js';
import { afterMethod, lookUp, wrapConstructor, wrapInherited } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import { endpoint } from '../work/call-site.js';

/** WebSockets and server-sent events. */
export function trackSockets(scope: Scope): void {
  const { ledger, config, engine } = scope;
  const replyTrackers = new WeakMap<object, ReplyTracker>();

  for (const name of ['WebSocket', 'EventSource']) {
    wrapConstructor<WebSocket | EventSource>(name, (socket) => {
      const { url } = socket;
      const replies = new ReplyTracker(scope, `from ${url}`, url, true);
      replyTrackers.set(socket, replies);
      const opening = scope.start({
        kind: 'connection',
        label: url,
        url,
        key: endpoint(url),
        // Some servers hold back an event stream's headers until its first event.
        waitLimit: name === 'EventSource' ? [config.replyLimit, 'no-reply'] : undefined,
        over: () => socket.readyState !== socket.CONNECTING,
      });
      let opened = false;
      scope.listen(socket, 'open', (event) => {
        if (opened) return replies.hear(event);
        opened = true;
        ledger.finish(opening, event);
        // A step that opens a stream is asking for what comes down it.
        replies.ask(opening.fromLoad ? config.replyGap : config.replyLimit, true);
      });
      scope.listen(socket, 'message', (event) => replies.hear(event));
      scope.listen(socket, 'error close', (event) => {
        if (!opened) engine.journal.note('failedRequests', `${name} ${url}: did not connect`);
        // A reconnection is a child of the connection before it, and so a loop.
        ledger.finish(opening, event);
        replies.close();
      });
    });
  }

  afterMethod<WebSocket>(
    WebSocket.prototype,
    'send',
    (socket) => socket.readyState === socket.OPEN && replyTrackers.get(socket)?.ask(),
  );
  afterMethod<WebSocket>(WebSocket.prototype, 'close', (socket) => {
    replyTrackers.get(socket)?.close();
    const over = (): boolean => socket.readyState === socket.CLOSED;
    scope.start({
      kind: 'connection',
      label: `closing ${socket.url}`,
      url: socket.url,
      over,
      waitLimit: [config.replyLimit, 'stalled'],
    });
  });

  const source = lookUp('EventSource.prototype');
  if (!source) return;
  afterMethod<EventSource>(source, 'close', (stream) => replyTrackers.get(stream)?.close());
  // A server names its own events, so we learn their names from the app.
  const listenedTypes = new WeakMap<object, Set<string>>();
  wrapInherited<EventSource>(source, 'addEventListener', (call, stream, [type]) => {
    const names = listenedTypes.get(stream) ?? new Set(['open', 'message', 'error', 'close']);
    if (!names.has(type)) scope.listen(stream, type, (event) => replyTrackers.get(stream)?.hear(event));
    listenedTypes.set(stream, names.add(type));
    return call();
  });
}
