import type { Stub } from '../../../core/protocol/index.js';
import type { Scope } from '../engine/scope.js';
import { sizeOf } from './request-body.js';
import { contentOf, exchange, exchangeAtOnce, type Outgoing } from './stub-exchange.js';

const { dispatchEvent } = EventTarget.prototype;
const { open, send, setRequestHeader } = XMLHttpRequest.prototype;
const [UNSENT, HEADERS_RECEIVED, LOADING, DONE] = [0, 2, 3, 4];

/** The type that the app has told each to take its answer for. */
export const overriddenTypes = new WeakMap<XMLHttpRequest, string>();

/** Makes an XMLHttpRequest go through the states of an answer, with nothing sent. */
export class StubbedXhr {
  /** Whether the browser has taken over, to follow a redirect to a server. */
  isPassedOn = false;
  readonly #shown = new Set<string>();
  #timer = 0;
  #isOver = false;
  #isUploading = false;

  constructor(
    private readonly scope: Scope,
    private readonly xhr: XMLHttpRequest,
    private readonly request: Outgoing,
    private readonly body: XMLHttpRequestBodyInit | null,
    private readonly onPassedOn: (url: string) => void,
  ) {}

  sendAtOnce(): void {
    let stub;
    try {
      stub = exchangeAtOnce(this.scope, this.request);
    } catch {
      this.#show({ readyState: DONE });
      throw new DOMException(`Failed to load '${this.request.url}'.`, 'NetworkError');
    }
    if (!stub) return this.#passOn(false);
    const [stages, size] = this.#stagesOf(stub);
    this.#enter(Object.assign({}, ...stages) as Stage, size);
  }

  async send(isRead: Promise<void> | undefined): Promise<void> {
    const { xhr, scope } = this;
    const { clock } = scope.engine;
    const nextTask = (): Promise<void> => new Promise((resolve) => clock.task(resolve));
    const sizing = sizeOf(scope.engine, this.body);
    this.#isUploading = this.body !== null;
    this.#fire('loadstart');
    const [size] = await Promise.all([sizing, isRead, nextTask()]);
    if (xhr.timeout > 0) this.#timer = clock.setTimeout(() => this.#fail('timeout'), xhr.timeout);
    for (const type of ['loadstart', 'progress', 'load', 'loadend']) {
      if (this.#isUploading && !this.#isOver) this.#fire(type, type === 'loadstart' ? 0 : size, size, xhr.upload);
    }
    this.#isUploading = false;
    const stub = await exchange(scope, this.request, () => this.#isOver).catch(() => this.#fail('error'));
    if (!stub) return this.#isOver ? undefined : this.#passOn(true);
    const [stages, length] = this.#stagesOf(stub);
    for (const stage of stages) {
      if (this.#isOver) return;
      this.#enter(stage, length);
      await nextTask();
    }
  }

  abort(): void {
    this.#fail('abort');
    // A listener may have opened it again.
    if (this.#shown.size > 0) this.#reset(UNSENT);
  }

  /** Gives the object back to the browser. Tells whether the app has seen it in another state than the browser's. */
  remove(): boolean {
    const wasShown = this.#shown.size > 0;
    this.#isOver = true;
    this.scope.engine.clock.clearTimeout(this.#timer);
    for (const name of this.#shown) Reflect.deleteProperty(this.xhr, name);
    this.#shown.clear();
    return wasShown;
  }

  #passOn(isAsync: boolean): void {
    const { method, url, headers } = this.request;
    this.remove();
    this.isPassedOn = true;
    this.onPassedOn(url);
    open.call(this.xhr, method, url, isAsync);
    for (const [name, value] of headers) setRequestHeader.call(this.xhr, name, value);
    send.call(this.xhr, this.body);
  }

  #stagesOf(stub: Stub): [Stage[], size: number] {
    const { xhr } = this;
    const [headers, bytes] = contentOf(this.request, stub);
    // The app may choose the type when it has seen the headers.
    const type = (): string => overriddenTypes.get(xhr) ?? headers.get('content-type') ?? 'text/xml';
    const head = {
      readyState: HEADERS_RECEIVED,
      status: stub.status,
      statusText: stub.statusText,
      responseURL: this.request.url.split('#')[0],
      getResponseHeader: (wanted: string) => [...headers].find(([name]) => name === wanted.toLowerCase())?.[1] ?? null,
      getAllResponseHeaders: () => [...headers].map(([name, value]) => `${name}: ${value}\r\n`).join(''),
    };
    const loading = { readyState: LOADING, content: () => textOf(xhr, bytes, type()) };
    const done = { readyState: DONE, content: () => wholeOf(xhr, bytes, type()) };
    return [bytes.length > 0 ? [head, loading, done] : [head, done], bytes.length];
  }

  #enter({ content, ...stage }: Stage, size: number): void {
    if (stage.readyState === DONE) this.#end();
    this.#show({ ...stage, ...content?.() });
    dispatchEvent.call(this.xhr, new Event('readystatechange'));
    if (stage.readyState === LOADING && !this.#isOver) this.#fire('progress', size);
    if (stage.readyState === DONE) for (const type of ['load', 'loadend']) this.#fire(type, size);
  }

  #fail(type: string): undefined {
    if (this.#isOver) return;
    this.#reset(DONE);
    dispatchEvent.call(this.xhr, new Event('readystatechange'));
    for (const target of this.#isUploading ? [this.xhr.upload, this.xhr] : [this.xhr])
      for (const one of [type, 'loadend']) this.#fire(one, 0, 0, target);
  }

  #end(): void {
    this.#isOver = true;
    this.scope.engine.clock.clearTimeout(this.#timer);
  }

  #reset(readyState: number): void {
    this.remove();
    this.#show({ readyState });
  }

  #show(properties: object): void {
    for (const [name, value] of Object.entries(properties)) {
      Object.defineProperty(this.xhr, name, { value, configurable: true });
      this.#shown.add(name);
    }
  }

  #fire(type: string, loaded = 0, total = loaded, target: EventTarget = this.xhr): void {
    dispatchEvent.call(target, new ProgressEvent(type, { lengthComputable: total > 0, loaded, total }));
  }
}

interface Stage {
  readyState: number;
  content?(): object;
}

function textOf({ responseType }: XMLHttpRequest, bytes: Uint8Array, type: string): object {
  if (responseType && responseType !== 'text') return {};
  const text = decode(bytes, type);
  return { response: text, responseText: text };
}

function wholeOf(xhr: XMLHttpRequest, bytes: Uint8Array<ArrayBuffer>, type: string): object {
  const { responseType } = xhr;
  if (responseType === 'arraybuffer') return { response: bytes.buffer };
  if (responseType === 'blob') return { response: new Blob([bytes], { type: type.replace(/;.*/s, '') }) };
  if (responseType === 'json') return { response: orNull(() => JSON.parse(decode(bytes, ''))) };
  if (responseType === 'text') return textOf(xhr, bytes, type);
  const isPage = responseType === 'document' && /^text\/html/i.test(type);
  const parse = (): Document => new DOMParser().parseFromString(decode(bytes, type), isPage ? 'text/html' : 'text/xml');
  const page = bytes.length > 0 && (isPage || /^[^;]*[/+]xml\s*(;|$)/i.test(type)) ? orNull(parse) : null;
  const responseXML = page?.getElementsByTagName('parsererror').length ? null : page;
  return { response: responseXML, responseXML, ...textOf(xhr, bytes, type) };
}

function decode(bytes: Uint8Array, type: string): string {
  const decoder = orNull(() => new TextDecoder(/charset="?([\w-]+)/i.exec(type)?.[1]));
  return (decoder ?? new TextDecoder()).decode(bytes);
}

function orNull<T>(make: () => T): T | null {
  try {
    return make();
  } catch {
    return null;
  }
}
