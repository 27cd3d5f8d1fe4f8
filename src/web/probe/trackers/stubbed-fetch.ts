import type { SeenRequest, Stub } from '../../../core/protocol/index.js';
import type { Engine } from '../engine/engine.js';
import { addListener } from '../platform/natives.js';

const NativeResponse = Response;

/** What `fetch` gives for a request that a stub answers, once its body `isRead`. */
export function answerFetch(
  { clock }: Engine,
  { status, headers, body, delay, fail }: Stub,
  { method, url }: SeenRequest,
  signal: AbortSignal | undefined,
  isRead: Promise<void> | undefined,
): Promise<Response> {
  return new Promise((resolve, reject) => {
    if (signal?.aborted) return reject(signal.reason);
    if (signal) addListener.call(signal, 'abort', () => reject(signal.reason), { once: true });
    const answer = (): void => {
      if (fail) return reject(new TypeError('Failed to fetch'));
      // Text would bring a type of its own.
      const bytes = body && method !== 'HEAD' ? new TextEncoder().encode(body) : null;
      const response = new NativeResponse(bytes, { status, headers });
      resolve(Object.defineProperties(response, { url: { value: url.split('#')[0] }, type: { value: 'basic' } }));
    };
    clock.setTimeout(() => (isRead ? isRead.then(answer) : answer()), delay);
  });
}
