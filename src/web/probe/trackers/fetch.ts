import { absolute, afterwards, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import { endpoint } from '../work/call-site.js';
import { awaitHeldReply } from './held.js';

export function trackFetch(scope: Scope): void {
  const { journal } = scope.engine;

  wrapMethod(window, 'fetch', (call, _self, [input, init]) => {
    const promise = call() as Promise<Response>;
    const url = absolute(input?.url ?? input);
    const method = String(init?.method ?? input?.method ?? 'GET').toUpperCase();
    const label = `${method} ${url}`;
    const work = scope.start({ kind: 'request', label, url, key: `${method} ${endpoint(url)}` });
    awaitHeldReply(scope, work, method);
    return scope.follow(
      promise,
      work,
      (response) => {
        scope.requests.set(response, work);
        if (response.status >= 400) journal.note('failedRequests', `${label}: ${response.status}`);
      },
      (error) => (error as Error | undefined)?.name === 'TypeError' && scope.noteLost(`${label}: network error`, work),
    );
  });

  wrapMethod<Response>(Response.prototype, 'arrayBuffer blob bytes formData json text', (call, response) => {
    const promise = call() as Promise<unknown>;
    const { url } = response;
    return scope.follow(
      promise,
      scope.start({
        kind: 'body',
        label: url || 'a response',
        url,
        key: endpoint(url),
        cause: scope.causeOfBody(scope.requests.get(response)),
      }),
    );
  });
  wrapMethod<Response>(
    Response.prototype,
    'clone',
    afterwards((response, _args, copy) => scope.requests.set(copy, scope.requests.get(response))),
  );
}
