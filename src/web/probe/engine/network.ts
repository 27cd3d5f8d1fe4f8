import {
  REQUEST_LIMITS,
  type SeenRequest,
  type Stub,
  type StubbedRequest,
  type StubQuestion,
} from '../../../core/protocol/index.js';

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
  readonly #onRelease = new Set<() => void>();
  /** Set where the spec runs in this page. Otherwise Node fetches the questions. */
  askSpec: ((question: StubQuestion) => Promise<Stub | null>) | undefined;
  readonly questions: StubQuestion[] = [];
  readonly #unanswered = new Map<string, (reply: Stub | null) => void>();

  constructor(private readonly stubs: () => Stub[]) {}

  /** Notes a request, and gives the first stub that it meets, if any. */
  begin(method: string, url: string): [request: SeenRequest, stub: Stub | undefined] {
    const request = { method, url, status: undefined, body: '' };
    if (!url.startsWith('http')) return [request, undefined];
    this.#keys.set(request, `${this.#name} ${++this.#count}`);
    this.#changed.add(request);
    if (this.seen.push(request) > REQUEST_LIMITS.requests) this.#forget(this.seen.shift() as SeenRequest);
    this.onChange?.();
    return [request, this.match(request).next().value];
  }

  /** The stubs for a request, in the order in which they get their turn: holds, and then the latest first. */
  *match({ method, url }: Pick<SeenRequest, 'method' | 'url'>): Generator<Stub, undefined> {
    const fits = (stub: Stub): boolean => (stub.method ?? method) === method && new RegExp(...stub.url).test(url);
    for (const hold of ['held', undefined])
      for (const [index, stub] of [...this.stubs().entries()].toReversed())
        if (stub.hold === hold && fits(stub)) {
          this.matched.add(index);
          yield stub;
        }
  }

  /** Ends when no hold is left for the request. */
  released(request: Pick<SeenRequest, 'method' | 'url'>, onRelease: () => void): Promise<void> {
    return new Promise<void>((resolve) => {
      const check = (): void => {
        if (this.match(request).next().value?.hold) return;
        this.#onRelease.delete(check);
        onRelease();
        resolve();
      };
      this.#onRelease.add(check);
      check();
    });
  }

  /** The stubs have changed. */
  review(): void {
    for (const check of this.#onRelease) check();
  }

  ask(handler: number, request: StubbedRequest): Promise<Stub | null> {
    const question = { key: `${this.#name} ${++this.#count}`, handler, request };
    if (this.askSpec) return this.askSpec(question);
    this.questions.push(question);
    return new Promise((resolve) => this.#unanswered.set(question.key, resolve));
  }

  answer(key: string, reply: Stub | null): void {
    this.#unanswered.get(key)?.(reply);
    this.#unanswered.delete(key);
  }

  get awaitsAnswer(): boolean {
    return this.#unanswered.size > 0;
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
