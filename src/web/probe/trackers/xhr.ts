import type { SeenRequest } from '../../../core/protocol/index.js';
import { absolute, afterwards, wrapConstructor, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import { endpoint } from '../work/call-site.js';
import type { Work } from '../work/work.js';
import { awaitHeldReply } from './held-requests.js';
import { isForServer, payDebt } from './real-time.js';
import { noteBody, readWhole } from './request-body.js';
import { noteResponse } from './responses.js';
import { overriddenTypes, StubbedXhr } from './stubbed-xhr.js';

interface Request {
  method: string;
  url: string;
  async: boolean;
  headers: Headers;
  /** It goes to a real server. */
  isReal?: boolean;
  work?: Work;
  seen?: SeenRequest;
  stubbed?: StubbedXhr | undefined;
}

export function trackXhr(scope: Scope): void {
  const { ledger, engine } = scope;
  const requests = new WeakMap<XMLHttpRequest, Request>();
  const { prototype } = XMLHttpRequest;

  /** The browser cannot refuse what comes too late, for it has not heard that the request was sent. */
  const refuseIfSent = (xhr: XMLHttpRequest): void => {
    if (requests.get(xhr)?.stubbed) throw new DOMException("The object's state must be OPENED.", 'InvalidStateError');
  };

  wrapConstructor<XMLHttpRequest>('XMLHttpRequest', (xhr) => {
    // The app has heard of the start already.
    scope.listen(
      xhr,
      'loadstart',
      (event) => requests.get(xhr)?.stubbed?.isPassedOn && event.stopImmediatePropagation(),
    );
    scope.listen(xhr, 'readystatechange progress load error timeout abort loadend', (event) => {
      const { work, seen, isReal } = requests.get(xhr) ?? {};
      if (isReal && xhr.readyState === xhr.DONE) ledger.peers.answered(work);
      if (seen && xhr.readyState === xhr.DONE) engine.network.update(seen, { status: xhr.status });
      if (!work) return;
      if (xhr.readyState === xhr.DONE) noteResponse(scope, work, xhr.status, () => headersOf(xhr));
      if (event.type === 'error' || event.type === 'timeout') {
        scope.noteLost(`${work.spec.label}: ${event.type === 'error' ? 'network error' : 'timed out'}`, work);
      } else if (event.type === 'load' && xhr.status >= 400) {
        engine.journal.note('failedRequests', `${work.spec.label}: ${xhr.status}`);
      }
      // An abort sends its events from inside the caller, whose cause stands.
      if (aborting === 0) ledger.enter(work, event);
      if (xhr.readyState === xhr.DONE) ledger.end(work);
    });
  });

  let aborting = 0;
  wrapMethod<XMLHttpRequest>(prototype, 'abort', (call, xhr) => {
    const stubbed = requests.get(xhr)?.stubbed;
    aborting++;
    try {
      return stubbed && !stubbed.isPassedOn ? stubbed.abort() : call();
    } finally {
      aborting--;
    }
  });

  wrapMethod<XMLHttpRequest>(prototype, 'open', (call, xhr, args) => {
    // Opening again drops the request in flight, with no event.
    const previous = requests.get(xhr);
    if (previous?.work) ledger.end(previous.work);
    const hadMovedOn = previous?.stubbed?.remove();
    requests.set(xhr, {
      method: String(args[0]).toUpperCase(),
      url: absolute(args[1]),
      async: args.length < 3 || Boolean(args[2]),
      headers: new Headers(),
    });
    try {
      call();
    } catch (error) {
      requests.delete(xhr);
      throw error;
    }
    if (hadMovedOn) xhr.dispatchEvent(new Event('readystatechange'));
  });

  wrapMethod<XMLHttpRequest>(prototype, 'setRequestHeader', (call, xhr, [name, value]) => {
    refuseIfSent(xhr);
    call();
    requests.get(xhr)?.headers.append(name, value);
  });
  wrapMethod(
    prototype,
    'overrideMimeType',
    afterwards((xhr, [type]) => overriddenTypes.set(xhr, String(type))),
  );

  wrapMethod<XMLHttpRequest>(prototype, 'send', (call, xhr, [given = null]) => {
    refuseIfSent(xhr);
    const request = requests.get(xhr);
    if (!request || request.seen || xhr.readyState !== xhr.OPENED) return call();
    const { method, url, async, headers } = request;
    const body = /^(GET|HEAD)$/.test(method) ? null : given;
    const [seen, stub] = engine.network.begin(method, url);
    const isRead = noteBody(engine, seen, body);
    const goTo = (next: string): void => {
      request.isReal = isForServer(scope, next);
      if (request.isReal) payDebt(scope, next);
      if (request.isReal && request.work) ledger.peers.requested(request.work, method);
    };
    request.seen = seen;
    if (stub) {
      const credentials = xhr.withCredentials ? 'include' : 'same-origin';
      const sent = {
        method,
        url,
        headers,
        credentials,
        mode: 'cors',
        redirect: 'follow',
        redirects: 0,
        workOf: () => request.work,
        readBody: () => readWhole(engine, body),
      } as const;
      request.stubbed = new StubbedXhr(scope, xhr, sent, body, goTo);
      if (async) void request.stubbed.send(isRead);
      else request.stubbed.sendAtOnce();
    } else {
      goTo(url);
      call();
    }
    if (!async) return request.isReal ? ledger.peers.told() : undefined;
    request.work = scope.start({
      kind: 'request',
      label: `${method} ${url}`,
      url,
      key: `${method} ${endpoint(url)}`,
      over: () => xhr.readyState === xhr.DONE || xhr.readyState === xhr.UNSENT,
    });
    if (request.isReal) ledger.peers.requested(request.work, method);
    return awaitHeldReply(scope, request.work, method);
  });
}

function headersOf(xhr: XMLHttpRequest): Array<[string, string]> {
  return [...xhr.getAllResponseHeaders().matchAll(/^(.*?): (.*)$/gm)].map(([, name = '', value = '']) => [name, value]);
}
