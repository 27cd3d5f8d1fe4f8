import type { SeenRequest } from '../../../core/protocol/index.js';
import { absolute, wrapConstructor, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import { endpoint } from '../work/call-site.js';
import type { Work } from '../work/work.js';
import { awaitHeldReply } from './held-requests.js';
import { isForServer, payDebt } from './real-time.js';
import { noteBody } from './request-body.js';
import { StubbedXhr } from './stubbed-xhr.js';

interface Request {
  method: string;
  url: string;
  async: boolean;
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

  wrapConstructor<XMLHttpRequest>('XMLHttpRequest', (xhr) => {
    scope.listen(xhr, 'readystatechange progress load error timeout abort loadend', (event) => {
      const { work, seen, isReal } = requests.get(xhr) ?? {};
      if (isReal && xhr.readyState === xhr.DONE) ledger.peers.answered(work);
      if (seen && xhr.readyState === xhr.DONE) engine.network.update(seen, { status: xhr.status });
      if (!work) return;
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
      return stubbed ? stubbed.abort() : call();
    } finally {
      aborting--;
    }
  });

  wrapMethod<XMLHttpRequest>(prototype, 'open', (call, xhr, args) => {
    // Opening again drops the request in flight, with no event.
    const previous = requests.get(xhr);
    if (previous?.work) ledger.end(previous.work);
    previous?.stubbed?.remove();
    requests.set(xhr, {
      method: String(args[0]).toUpperCase(),
      url: absolute(args[1]),
      async: args.length < 3 || Boolean(args[2]),
    });
    return call();
  });

  wrapMethod<XMLHttpRequest>(prototype, 'send', (call, xhr, [body]) => {
    const request = requests.get(xhr);
    if (!request || request.seen) return call();
    const { method, url, async } = request;
    const [seen, stub] = engine.network.begin(method, url);
    const isRead = noteBody(engine, seen, /^(GET|HEAD)$/.test(method) ? undefined : body);
    request.seen = seen;
    request.stubbed = stub && new StubbedXhr(xhr, seen, stub, engine.clock);
    request.isReal = !stub && isForServer(scope, url);
    if (request.isReal) payDebt(scope, url);
    if (request.stubbed) request.stubbed.send(async, isRead);
    else call();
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
