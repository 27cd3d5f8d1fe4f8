import { absolute, afterwards, wrapConstructor, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import { endpoint } from '../work/call-site.js';
import type { Work } from '../work/work.js';
import { awaitHeldReply } from './held.js';

interface Request {
  method: string;
  url: string;
  async: boolean;
  work?: Work;
}

export function trackXhr(scope: Scope): void {
  const { ledger, engine } = scope;
  const requests = new WeakMap<XMLHttpRequest, Request>();
  const { prototype } = XMLHttpRequest;

  wrapConstructor<XMLHttpRequest>('XMLHttpRequest', (xhr) => {
    scope.listen(xhr, 'readystatechange progress load error timeout abort loadend', (event) => {
      const work = requests.get(xhr)?.work;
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
  wrapMethod(prototype, 'abort', (call) => {
    aborting++;
    try {
      return call();
    } finally {
      aborting--;
    }
  });

  wrapMethod<XMLHttpRequest>(prototype, 'open', (call, xhr, args) => {
    // Opening again drops the request in flight, with no event.
    const previous = requests.get(xhr)?.work;
    if (previous) ledger.end(previous);
    requests.set(xhr, {
      method: String(args[0]).toUpperCase(),
      url: absolute(args[1]),
      async: args.length < 3 || Boolean(args[2]),
    });
    return call();
  });

  wrapMethod(
    prototype,
    'send',
    afterwards<XMLHttpRequest>((xhr) => {
      const request = requests.get(xhr);
      if (!request?.async || request.work) return;
      const { method, url } = request;
      request.work = scope.start({
        kind: 'request',
        label: `${method} ${url}`,
        url,
        key: `${method} ${endpoint(url)}`,
        over: () => xhr.readyState === xhr.DONE || xhr.readyState === xhr.UNSENT,
      });
      awaitHeldReply(scope, request.work, method);
    }),
  );
}
