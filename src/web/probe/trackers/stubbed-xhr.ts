import type { SeenRequest, Stub } from '../../../core/protocol/index.js';
import type { Clock } from '../platform/clock.js';

const { dispatchEvent } = EventTarget.prototype;
const [UNSENT, HEADERS_RECEIVED, LOADING, DONE] = [0, 2, 3, 4];

/** Makes an XMLHttpRequest go through the states of an answer, with nothing sent. */
export class StubbedXhr {
  readonly #shown = new Set<string>();
  #timer = 0;
  #isOver = false;

  constructor(
    private readonly xhr: XMLHttpRequest,
    private readonly request: SeenRequest,
    private readonly stub: Stub,
    private readonly clock: Clock,
  ) {}

  send(isAsync: boolean, isRead: Promise<void> | undefined): void {
    const { xhr, stub } = this;
    if (!isAsync) {
      if (!stub.fail) return this.#answer();
      this.#show({ readyState: DONE });
      throw new DOMException('The request failed.', 'NetworkError');
    }
    this.#fire('loadstart');
    const isLate = xhr.timeout > 0 && xhr.timeout < stub.delay;
    const end = (): void => (isLate || stub.fail ? this.#fail(isLate ? 'timeout' : 'error') : this.#answer());
    this.#timer = this.clock.setTimeout(() => (isRead ? isRead.then(end) : end()), isLate ? xhr.timeout : stub.delay);
  }

  abort(): void {
    this.#fail('abort');
    // A listener may have opened it again.
    if (this.#shown.size > 0) this.#show({ readyState: UNSENT, status: 0 });
  }

  /** Gives the object back to the browser, for its next request. */
  remove(): void {
    this.#isOver = true;
    this.clock.clearTimeout(this.#timer);
    for (const name of this.#shown) Reflect.deleteProperty(this.xhr, name);
    this.#shown.clear();
  }

  #answer(): void {
    const { status, headers } = this.stub;
    const { method, url, body: sent } = this.request;
    const text = method === 'HEAD' ? '' : this.stub.body;
    const headerOf = (wanted: string): string | null =>
      headers.find(([name]) => name === wanted.toLowerCase())?.[1] ?? null;
    if (sent && !this.#isOver)
      for (const type of ['loadstart', 'progress', 'load', 'loadend']) this.#fire(type, sent.length, this.xhr.upload);
    const stages = [
      {
        readyState: HEADERS_RECEIVED,
        status,
        responseURL: url.split('#')[0],
        getResponseHeader: headerOf,
        getAllResponseHeaders: () => headers.map(([name, value]) => `${name}: ${value}\r\n`).join(''),
      },
      { readyState: LOADING },
      { readyState: DONE, ...this.#contentOf(text, headerOf('content-type') ?? '') },
    ];
    for (const stage of stages) {
      if (this.#isOver) return;
      this.#isOver = stage.readyState === DONE;
      this.#show(stage);
      dispatchEvent.call(this.xhr, new Event('readystatechange'));
      if (stage.readyState === LOADING) this.#fire('progress', text.length);
    }
    for (const type of ['load', 'loadend']) this.#fire(type, text.length);
  }

  #fail(type: string): void {
    if (this.#isOver) return;
    this.#isOver = true;
    this.#show({ readyState: DONE, status: 0 });
    dispatchEvent.call(this.xhr, new Event('readystatechange'));
    for (const one of [type, 'loadend']) this.#fire(one);
  }

  #contentOf(text: string, type: string): object {
    const { responseType } = this.xhr;
    const page = (): Document => new DOMParser().parseFromString(text, /html/.test(type) ? 'text/html' : 'text/xml');
    if (responseType === 'arraybuffer') return { response: new TextEncoder().encode(text).buffer };
    if (responseType === 'blob') return { response: new Blob([text], { type }) };
    if (responseType === 'document') return { response: page(), responseXML: page() };
    if (responseType === 'json') return { response: jsonIn(text) };
    return { response: text, responseText: text, ...(!responseType && /xml/.test(type) && { responseXML: page() }) };
  }

  #show(properties: object): void {
    for (const [name, value] of Object.entries(properties)) {
      Object.defineProperty(this.xhr, name, { value, configurable: true });
      this.#shown.add(name);
    }
  }

  #fire(type: string, size = 0, target: EventTarget = this.xhr): void {
    dispatchEvent.call(target, new ProgressEvent(type, { lengthComputable: size > 0, loaded: size, total: size }));
  }
}

function jsonIn(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}
