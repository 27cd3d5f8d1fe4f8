/** Follows the app's service worker script. Pages that the worker makes itself never pass the host. */
import { IMPORT_POLICY, OWN_PATH } from '../../core/protocol/index.js';
import { Injector } from '../../core/html/injector.js';
import { admit, isHtml, POLICY_HEADERS } from '../../core/html/policy.js';

interface FetchEvent {
  request: Request;
  respondWith(this: FetchEvent, response: Response | PromiseLike<Response>): void;
}

const { prototype } = Reflect.get(self, 'FetchEvent') as { prototype: FetchEvent };
const { respondWith } = prototype;

prototype.respondWith = function (response): void {
  if (new URL(this.request.url).pathname.startsWith(OWN_PATH)) {
    // Our own pages go to the network, whatever becomes of the app's answer.
    return void Promise.resolve(response).catch(() => undefined);
  }
  respondWith.call(this, this.request.mode === 'navigate' ? Promise.resolve(response).then(withProbe) : response);
};

function withProbe(response: Response): Response {
  const type = response?.headers.get('content-type') ?? '';
  if (!isHtml(type) || !response.body || response.headers.get(POLICY_HEADERS[1])?.includes(IMPORT_POLICY))
    return response;
  const headers = new Headers(response.headers);
  const found = Object.fromEntries(POLICY_HEADERS.map((name) => [name, headers.get(name) ?? undefined]));
  const [policies, tag] = admit(found, location.origin, 'probe.js', crypto.randomUUID(), navigator.userAgent);
  for (const name of [...POLICY_HEADERS, 'x-frame-options', 'content-length']) headers.delete(name);
  for (const [name, value] of Object.entries(policies)) if (value) headers.set(name, value);
  const injector = new Injector(tag, type);
  const inject = new TransformStream<Uint8Array, Uint8Array>({
    transform: (chunk, output): void => injector.push(chunk).forEach((part) => output.enqueue(part)),
    flush: (output): void => injector.end().forEach((part) => output.enqueue(part)),
  });
  return new Response(response.body.pipeThrough(inject), {
    status: response.status,
    statusText: response.statusText,
    headers,
  });
}
