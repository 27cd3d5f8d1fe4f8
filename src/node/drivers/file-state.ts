import {
  type Dialog,
  DOWNLOAD_LIMITS,
  MAX_DIALOGS,
  type PageSetup,
  REQUEST_LIMITS,
  type SavedDownload,
  type SeenRequest,
  TOO_LARGE,
  type Traffic,
} from '../../core/protocol/index.js';
import { describeUnmatched } from '../../core/explain/stubs.js';
import { AutowaitError } from '../../core/text/errors.js';
import { type Download, toDownload } from '../../helpers/page/download.js';

/** What a spec file in Node has set up in the app, and what the app has done, over all of the file's pages. */
export class FileState {
  readonly requests: SeenRequest[] = [];
  readonly downloads: Download[] = [];
  readonly dialogs: Dialog[] = [];
  setup: PageSetup = { revision: 0, stubs: [] };
  #revisionInPage = 0;
  #room = DOWNLOAD_LIMITS.bytes;
  readonly #matched = new Set<number>();
  readonly #byKey = new Map<string, SeenRequest>();

  constructor(
    /** Has each later page start with this set-up. */
    private readonly publish: (setup: PageSetup) => void,
    /** Reads a download whose content the page has not sent. */
    private readonly read: (file: SavedDownload) => Promise<Uint8Array>,
  ) {}

  /** The set-up, if the current page has not got it. */
  get unsent(): PageSetup | undefined {
    return this.#revisionInPage < this.setup.revision ? this.setup : undefined;
  }

  get unmatched(): string | undefined {
    return describeUnmatched(this.setup.stubs, this.#matched);
  }

  configure(changes: Partial<PageSetup>): void {
    this.setup = { ...this.setup, ...changes, revision: this.setup.revision + 1 };
    this.publish(this.setup);
  }

  hear({ revision, matched, requests, downloads, dialogs, answered }: Traffic): void {
    this.#revisionInPage = revision;
    for (const index of matched) this.#matched.add(index);
    for (const [key, request] of requests) {
      const known = this.#byKey.get(key);
      if (known) Object.assign(known, request);
      else this.#add(key, request);
    }
    for (const file of downloads)
      if (this.downloads.push(this.#toDownload(file)) > DOWNLOAD_LIMITS.files) this.downloads.shift();
    for (const dialog of dialogs) if (this.dialogs.push(dialog) > MAX_DIALOGS) this.dialogs.shift();
    // A page of another origin would not know that these are used up.
    const { answers } = this.setup;
    if (answers?.some(({ id }) => id <= answered))
      this.configure({ answers: answers.filter(({ id }) => id > answered) });
  }

  /** A file ends. `kept` is what was set up for the whole run. */
  clear(kept?: PageSetup): void {
    const { stubs, answers, dateShift } = this.setup;
    const isSame =
      stubs.length === (kept?.stubs.length ?? 0) && answers === kept?.answers && dateShift === kept?.dateShift;
    if (!isSame) this.configure({ stubs: kept?.stubs ?? [], answers: kept?.answers && [], dateShift: kept?.dateShift });
    for (const list of [this.requests, this.downloads, this.dialogs]) list.length = 0;
    this.#matched.clear();
    this.#byKey.clear();
    this.#room = DOWNLOAD_LIMITS.bytes;
  }

  #add(key: string, { method, url, status, body }: SeenRequest): void {
    const request = { method, url, status, body };
    this.#byKey.set(key, request);
    if (this.requests.push(request) <= REQUEST_LIMITS.requests) return;
    const [oldest = ''] = this.#byKey.keys();
    this.#byKey.delete(oldest);
    this.requests.shift();
  }

  #toDownload({ base64, ...file }: SavedDownload): Download {
    const own = base64 === undefined ? undefined : Buffer.from(base64, 'base64');
    if (own && own.length > this.#room) return this.#toDownload({ name: file.name, problem: TOO_LARGE });
    this.#room -= own?.length ?? 0;
    return toDownload(file.name, async () => {
      if (file.problem) throw new AutowaitError(file.problem);
      return new Uint8Array(own ?? (await this.read(file)));
    });
  }
}
