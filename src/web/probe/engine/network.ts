import { REQUEST_LIMITS, type SeenRequest, type Stub } from '../../../core/protocol/index.js';

/** The stubs of a spec file, and the requests that its pages have made. */
export class Network {
  readonly matched = new Set<number>();
  readonly seen: SeenRequest[] = [];
  onChange: (() => void) | undefined;
  readonly #keys = new WeakMap<SeenRequest, string>();
  readonly #changed = new Set<SeenRequest>();
  /** Tells this page's requests from those of another. */
  readonly #name = crypto.getRandomValues(new Uint32Array(2)).join();
  #count = 0;

  constructor(private readonly stubs: () => Stub[]) {}

  /** Notes a request, and gives the stub that answers it, if one does. */
  begin(method: string, url: string): [request: SeenRequest, stub: Stub | undefined] {
    const request = { method, url, status: undefined, body: '' };
    if (!url.startsWith('http')) return [request, undefined];
    this.#keys.set(request, `${this.#name} ${++this.#count}`);
    this.#changed.add(request);
    if (this.seen.push(request) > REQUEST_LIMITS.requests) this.#forget(this.seen.shift() as SeenRequest);
    this.onChange?.();
    return [request, this.match(request)];
  }

  match({ method, url }: Pick<SeenRequest, 'method' | 'url'>): Stub | undefined {
    const list = this.stubs();
    const index = list.findLastIndex((stub) => (stub.method ?? method) === method && new RegExp(...stub.url).test(url));
    if (index >= 0) this.matched.add(index);
    return list[index];
  }

  update(request: SeenRequest, { status = request.status, body = request.body }: Partial<SeenRequest>): void {
    Object.assign(request, { status, body: body.slice(0, REQUEST_LIMITS.body) });
    if (this.#keys.has(request)) this.#changed.add(request);
    this.onChange?.();
  }

  takeChanged(): Array<[key: string, request: SeenRequest]> {
    const changed = [...this.#changed].map((request): [string, SeenRequest] => [
      this.#keys.get(request) ?? '',
      request,
    ]);
    this.#changed.clear();
    return changed;
  }

  clear(): void {
    for (const request of this.seen.splice(0)) this.#forget(request);
    this.matched.clear();
  }

  #forget(request: SeenRequest): void {
    this.#keys.delete(request);
    this.#changed.delete(request);
  }
}
