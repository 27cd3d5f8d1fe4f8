import type { Stub } from '../../../core/protocol/index.js';
import type { Scope } from '../engine/scope.js';
import { addListener } from '../platform/natives.js';
import { contentOf, exchange, isCrossOrigin, isRedirect, type Outgoing } from './stub-exchange.js';

const { Request: NativeRequest, Response: NativeResponse, fetch: nativeFetch } = window;
const { blob: readBody, clone: copyOf, text: readText } = Request.prototype;
const READERS = ['arrayBuffer', 'blob', 'bytes', 'formData', 'json', 'text'] as const;
const WITH_NO_BODY = [204, 205, 304];

export interface StubbedFetch {
  workOf: Outgoing['workOf'];
  /** The answer waits until the request's body is on record. */
  isRead: Promise<void> | undefined;
  /** Called when the request goes on to a server after all. */
  onPassedOn?(url: string): void;
}

/** What `fetch` gives for a request that a stub answers. */
export function answerFetch(scope: Scope, args: unknown[], how: StubbedFetch): Promise<Response> {
  return new Promise((resolve, reject) => {
    // The browser refuses here whatever its own fetch would.
    const request = Reflect.construct(NativeRequest, args) as Request;
    request.signal.throwIfAborted();
    addListener.call(request.signal, 'abort', () => reject(request.signal.reason));
    answer(scope, request, how).then(resolve, reject);
  });
}

async function answer(scope: Scope, request: Request, how: StubbedFetch): Promise<Response> {
  const { method, url, credentials, mode, redirect, signal, cache, keepalive, referrer, referrerPolicy, integrity } =
    request;
  const sent = {
    method,
    url,
    credentials,
    mode,
    redirect,
    headers: new Headers(request.headers),
    redirects: 0,
    workOf: how.workOf,
    readBody: () => readText.call(copyOf.call(request)),
  };
  await how.isRead;
  const stub = await exchange(scope, sent, () => signal.aborted);
  if (stub) return responseOf(sent, stub, request);
  const body = /^(GET|HEAD)$/.test(sent.method) ? null : await readBody.call(request);
  how.onPassedOn?.(sent.url);
  const response = await nativeFetch(sent.url, {
    ...sent,
    body,
    signal,
    cache,
    keepalive,
    referrer,
    referrerPolicy,
    integrity,
  });
  return showing(response, { redirected: sent.redirects > 0 && response.type !== 'opaque' });
}

function responseOf(sent: Outgoing, stub: Stub, request: Request): Response {
  const url = sent.url.split('#')[0] ?? '';
  if (sent.redirect === 'manual' && isRedirect(stub))
    return showing(NativeResponse.error(), { type: 'opaqueredirect', url });
  if (sent.mode === 'no-cors' && isCrossOrigin(sent)) return showing(NativeResponse.error(), { type: 'opaque' });
  const { status, statusText } = stub;
  const [headers, bytes] = contentOf(sent, stub);
  const body = sent.method === 'HEAD' || WITH_NO_BODY.includes(status) ? null : streamOf(bytes, request);
  const response = new NativeResponse(body, { status, statusText, headers });
  const type = isCrossOrigin(sent) ? 'cors' : 'basic';
  return showing(response, { url, type, redirected: sent.redirects > 0, ...(body && readersOf(request)) });
}

/** A browser's own readers hide why a script's stream has failed. */
function readersOf({ signal }: Request): Partial<Response> {
  const { prototype } = NativeResponse;
  const readerOf = (name: (typeof READERS)[number]) =>
    function (this: Response): Promise<unknown> {
      return signal.aborted ? Promise.reject(signal.reason) : Reflect.apply(prototype[name], this, []);
    };
  return Object.fromEntries(READERS.filter((name) => name in prototype).map((name) => [name, readerOf(name)]));
}

/** An abort also ends a body that is not read yet. */
function streamOf(bytes: Uint8Array<ArrayBuffer>, request: Request): ReadableStream {
  const start = (controller: ReadableStreamDefaultController): void => {
    addListener.call(request.signal, 'abort', () => controller.error(request.signal.reason));
    if (bytes.length > 0) controller.enqueue(bytes);
    controller.close();
  };
  return new ReadableStream({ start, ...('ReadableByteStreamController' in window && { type: 'bytes' as never }) });
}

/** Gives a response, and its clones, what no constructor takes. */
function showing(response: Response, facts: Partial<Response>): Response {
  const { headers: readOnly } = NativeResponse.error();
  for (const name of ['append', 'delete', 'set'] as const)
    Object.defineProperty(response.headers, name, { value: readOnly[name].bind(readOnly), configurable: true });
  const clone = (): Response => showing(NativeResponse.prototype.clone.call(response), facts);
  for (const [name, value] of Object.entries({ ...facts, clone }))
    Object.defineProperty(response, name, { value, configurable: true, writable: typeof value === 'function' });
  return response;
}
