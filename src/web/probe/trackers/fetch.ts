import { absolute, afterwards, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import { endpoint } from '../work/call-site.js';
import type { Work } from '../work/work.js';
import { awaitHeldReply } from './held-requests.js';
import { isForServer, payDebt } from './real-time.js';
import { noteBody } from './request-body.js';
import { noteResponse } from './responses.js';
import { answerFetch } from './stubbed-fetch.js';

export function trackFetch(scope: Scope): void {
  const { engine } = scope;
  const { journal, network } = engine;
  const { peers } = scope.ledger;

  wrapMethod(window, 'fetch', (call, _self, args) => {
    const [input, init] = args;
    const url = absolute(input?.url ?? input);
    const method = String(init?.method ?? input?.method ?? 'GET').toUpperCase();
    const label = `${method} ${url}`;
    const [request, stub] = network.begin(method, url);
    const isRead = noteBody(
      engine,
      request,
      init?.body ?? (input?.url && !/^(GET|HEAD)$/.test(method) ? input : undefined),
    );
    let isReal = !stub && isForServer(scope, url);
    if (isReal) payDebt(scope, url);
    const onPassedOn = (next: string): void => {
      isReal = isForServer(scope, next);
      if (!isReal) return;
      payDebt(scope, next);
      peers.requested(work, method);
    };
    const promise: Promise<Response> = stub
      ? answerFetch(scope, args, { isRead, onPassedOn, workOf: () => work })
      : call();
    const work: Work = scope.start({ kind: 'request', label, url, key: `${method} ${endpoint(url)}` });
    if (isReal) peers.requested(work, method);
    awaitHeldReply(scope, work, method);
    return scope.follow(
      promise,
      work,
      (response) => {
        if (isReal) peers.answered(work);
        scope.requests.set(response, work);
        noteResponse(scope, work, response.status, () => [...response.headers]);
        network.update(request, { status: response.status });
        if (response.status >= 400) journal.note('failedRequests', `${label}: ${response.status}`);
      },
      (error) => {
        if (isReal) peers.answered(work);
        network.update(request, { status: 0 });
        noteResponse(scope, work, 0);
        if ((error as Error | undefined)?.name === 'TypeError') scope.noteLost(`${label}: network error`, work);
      },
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
