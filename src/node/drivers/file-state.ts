import {
  DOWNLOAD_LIMITS,
  REQUEST_LIMITS,
  type SavedDownload,
  type SeenRequest,
  type Stub,
  type Stubs,
  TOO_LARGE,
  type Traffic,
} from '../../core/protocol/index.js';
import { describeUnmatched, type Download, toDownload } from '../../helpers/network.js';
import { AutowaitError } from '../../core/text/errors.js';
import type { Host } from '../host/index.js';

/** The stubs, requests and downloads of a Node spec's file, over all of its pages. */
export class FileTraffic {
  readonly requests: SeenRequest[] = [];
  readonly downloads: Download[] = [];
  /** Whether the spec has looked at either list, which a wait must then keep fresh. */
  isRead = false;
  #stubs: Stubs = { revision: 0, list: [] };
  #revisionInPage = 0;
  #room = DOWNLOAD_LIMITS.bytes;
  readonly #matched = new Set<number>();
  readonly #byKey = new Map<string, SeenRequest>();

  constructor(
    private readonly host: Host,
    /** Reads a URL as the app's page would. */
    private readonly fetch: (url: string) => Promise<Uint8Array>,
  ) {}

  /** The stubs, if the current page has not got them. */
  get news(): Stubs | undefined {
    return this.#revisionInPage < this.#stubs.revision ? this.#stubs : undefined;
  }

  get unmatched(): string | undefined {
    return describeUnmatched(this.#stubs.list, this.#matched);
  }

  stub(stub: Stub): void {
    this.#setStubs([...this.#stubs.list, stub]);
  }

  hear({ revision, matched, requests, downloads }: Traffic): void {
    this.#revisionInPage = revision;
    for (const index of matched) this.#matched.add(index);
    for (const [key, request] of requests) {
      const known = this.#byKey.get(key);
      if (known) Object.assign(known, request);
      else this.#add(key, request);
    }
    for (const file of downloads)
      if (this.downloads.push(this.#toDownload(file)) > DOWNLOAD_LIMITS.files) this.downloads.shift();
  }

  /** A file ends or begins. What its last page has yet to tell is of no more use. */
  clear(): void {
    if (this.#stubs.list.length > 0) this.#setStubs([]);
    this.requests.length = 0;
    this.downloads.length = 0;
    this.#matched.clear();
    this.#byKey.clear();
    this.#room = DOWNLOAD_LIMITS.bytes;
    this.isRead = false;
  }

  #setStubs(list: Stub[]): void {
    this.#stubs = { revision: this.#stubs.revision + 1, list };
    this.host.setStubs(this.#stubs);
  }

  #add(key: string, { method, url, status, body }: SeenRequest): void {
    const request = { method, url, status, body };
    this.#byKey.set(key, request);
    if (this.requests.push(request) <= REQUEST_LIMITS.requests) return;
    const [oldest = ''] = this.#byKey.keys();
    this.#byKey.delete(oldest);
    this.requests.shift();
  }

  #toDownload({ name, id, url = '', base64, problem }: SavedDownload): Download {
    const own = base64 === undefined ? undefined : Buffer.from(base64, 'base64');
    if (own && own.length > this.#room) return this.#toDownload({ name, problem: TOO_LARGE });
    this.#room -= own?.length ?? 0;
    return toDownload(name, async () => {
      if (problem) throw new AutowaitError(problem);
      return new Uint8Array(own ?? (await (id ? this.host.downloads.read(id) : this.fetch(url))));
    });
  }
}
