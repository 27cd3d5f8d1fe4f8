import { nativeThen } from '../platform/natives.js';
import { afterAccessor, afterMethod, lookUp, wrapMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import { endpoint } from '../work/call-site.js';
import type { Work } from '../work/work.js';

/** Where a stream's data comes from. */
interface Source {
  url: string;
  request: Work | undefined;
  /** One piece of work spans all the reads, so that a long download is not taken for a loop. */
  work?: Work;
  reads: number;
}

/** Follows the reading of response bodies and blobs. A stream of the app's own may wait for the user, and is left alone. */
export function trackStreams(scope: Scope): void {
  const { ledger, config, engine } = scope;
  const sources = new WeakMap<object, Source>();
  const { prototype } = ReadableStream;

  const mark = (stream: object | null, url: string, request?: Work): void => {
    if (stream && !sources.has(stream)) sources.set(stream, { url, request, reads: 0 });
  };
  const begin = (source: Source): Work => {
    const { url } = source;
    const work = scope.start({
      kind: 'body',
      label: url,
      url,
      key: `stream ${endpoint(url)}`,
      cause: source.work ? undefined : scope.causeOfBody(source.request),
    });
    // A stream that a page opens as it loads is usually a live feed.
    if (work.fromLoad) work.deadline = Math.min(work.deadline, work.start + config.loopLimit);
    return work;
  };
  const read = (source: Source | undefined, promise: Promise<unknown>): Promise<unknown> => {
    if (!source) return promise;
    const work = source.work && source.work.realEnd === undefined ? source.work : (source.work = begin(source));
    source.reads++;
    const onRead = (): void => {
      ledger.enter(work);
      source.reads--;
      // A reader that wants more asks within this task.
      engine.clock.task(() => source.reads === 0 && ledger.end(work));
    };
    const onValue = (value: unknown): unknown => {
      onRead();
      return value;
    };
    return nativeThen.call(promise, onValue, (error: unknown) => {
      onRead();
      throw error;
    });
  };

  afterAccessor<Response>(
    Response.prototype,
    'body',
    'get',
    (response, _args, body) => response.url && mark(body, response.url, scope.requests.get(response)),
  );
  afterMethod(Blob.prototype, 'stream', (_blob, _args, stream) => mark(stream, 'a blob'));
  afterMethod<ReadableStream>(prototype, 'getReader pipeThrough tee', (stream, _args, result) => {
    const source = sources.get(stream);
    if (source) for (const derived of [result].flat()) mark(derived, source.url, source.request);
  });
  wrapMethod<ReadableStream>(prototype, 'pipeTo', (call, stream) => read(sources.get(stream), call()));
  for (const reader of ['ReadableStreamDefaultReader', 'ReadableStreamBYOBReader']) {
    wrapMethod<object>(lookUp(`${reader}.prototype`), 'read', (call, self) => read(sources.get(self), call()));
  }
  for (const name of ['values', Symbol.asyncIterator]) {
    afterMethod<ReadableStream>(prototype, name, (stream, _args, iterator: AsyncIterator<unknown>) => {
      const next = iterator.next.bind(iterator);
      Object.defineProperty(iterator, 'next', { value: () => read(sources.get(stream), next()), configurable: true });
    });
  }
}
