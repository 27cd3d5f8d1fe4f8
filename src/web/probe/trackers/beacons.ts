import type { Scope } from '../engine/scope.js';
import { absolute, wrapMethod } from '../platform/wrap.js';
import type { Work } from '../work/work.js';
import { noteBody } from './request-body.js';
import { answerFetch } from './stubbed-fetch.js';

const { Request: NativeRequest, Blob: NativeBlob } = window;
/** Browsers refuse a larger beacon. */
const MAX_SIZE = 2 ** 16;

/** No script hears a beacon's answer, so only a stub's is waited for: it may set a cookie. */
export function trackBeacons(scope: Scope): void {
  const { engine } = scope;
  wrapMethod(Navigator.prototype, 'sendBeacon', (call, _self, [given, body]) => {
    const url = absolute(given);
    const [seen, stub] = engine.network.begin('POST', url);
    const isRead = noteBody(engine, seen, body);
    const isSent = stub ? new NativeBlob([body]).size <= MAX_SIZE : (call() as boolean);
    const isDecided = stub && !stub.hold && stub.handler === undefined;
    if (!isSent || isDecided) engine.network.update(seen, { status: isSent && !stub?.fail ? stub?.status : 0 });
    const request = stub && isSent && new NativeRequest(url, { method: 'POST', body, credentials: 'include' });
    const rest = request
      ? answerFetch(scope, [request], { isRead, workOf: () => work }).catch(() => undefined)
      : isRead;
    const work: Work | undefined = rest && scope.start({ kind: 'request', label: `beacon to ${url}`, url });
    if (rest && work) void scope.follow<unknown>(rest, work);
    return isSent;
  });
}
