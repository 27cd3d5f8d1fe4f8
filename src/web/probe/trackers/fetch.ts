import { absolute, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import { endpoint } from '../work/call-site.js';

export function trackFetch(scope: Scope): void {
  const { journal } = scope.engine;

  wrapMethod(window, 'fetch', (call, _self, [input, init]) => {
    const promise = call() as Promise<Response>;
    const url = absolute(input?.url ?? input);
    const method = String(init?.method ?? input?.method ?? 'GET').toUpperCase();
    const label = `${method} ${url}`;
    return scope.follow(
      promise,
      scope.start({ kind: 'request', label, url, key: `${method} ${endpoint(url)}` }),
      ({ status }) => status >= 400 && journal.note('failedRequests', `${label}: ${status}`),
      (error) => (error as Error | undefined)?.name === 'TypeError' && scope.noteLost(`${label}: network error`),
    );
  });

  wrapMethod<Response>(Response.prototype, 'arrayBuffer blob bytes formData json text', (call, response) => {
    const promise = call() as Promise<unknown>;
    const { url } = response;
    return scope.follow(promise, scope.start({ kind: 'body', label: url || 'a response', url, key: endpoint(url) }));
  });
}
