import {
  DOWNLOAD_LIMITS,
  type AbortedNavigation,
  type SavedDownload,
  TOO_LARGE,
} from '../../../core/protocol/index.js';
import type { Ledger } from '../ledger/ledger.js';
import type { Work } from '../work/work.js';

export interface PageDownload extends SavedDownload {
  blob?: Blob;
}

/** The files that the app hands to the browser: those made in the page, and those that the host has seen go by. */
export class Downloads {
  readonly seen: PageDownload[] = [];
  /** Download links whose answer the host has yet to tell of. */
  readonly #expected = new Map<PageDownload, Work>();
  #room = DOWNLOAD_LIMITS.bytes;
  #clicks = 0;
  readonly #early: AbortedNavigation[] = [];

  constructor(private readonly ledger: Ledger) {}

  get isExpecting(): boolean {
    return [...this.#expected.values()].some((work) => this.ledger.pending.has(work));
  }

  add(file: PageDownload): void {
    const size = file.blob?.size ?? 0;
    const fits = size <= this.#room;
    if (fits) this.#room -= size;
    if (this.seen.push(fits ? file : { name: file.name, problem: TOO_LARGE }) > DOWNLOAD_LIMITS.files)
      this.seen.shift();
  }

  /** A link to the app's server is followed. Where the host cannot tell that from other requests, its URL must do. */
  expect(file: PageDownload, work: Work): void {
    for (const [old, { skipped }] of this.#expected)
      if (skipped && !this.seen.includes(old)) this.#expected.delete(old);
    this.#expected.set(file, work);
    this.add(file);
  }

  /** The host can tell of a link's answer before we know what its click was for. That news keeps until the release. */
  deferHostEvents(): () => void {
    this.#clicks++;
    return () => {
      this.#clicks--;
      for (const aborted of this.#early.splice(0)) this.hear(aborted);
    };
  }

  hear(aborted: AbortedNavigation): void {
    if (this.#clicks > 0) return void this.#early.push(aborted);
    const { urls, file, isLink } = aborted;
    const wasAsked = (url: string): boolean => urls.some((asked) => isSame(new URL(url), new URL(asked, url)));
    const all = [...this.#expected];
    const oldest = aborted.lacksRedirects ? all.find(([, one]) => !one.skipped) : undefined;
    const [expected, work] = all.find(([{ url = '' }]) => wasAsked(url)) ?? oldest ?? [];
    if (expected && work) {
      this.#expected.delete(expected);
      this.ledger.end(work);
      if (file) Object.assign(expected, { id: file.id, name: file.name ?? expected.name });
      else if (this.seen.includes(expected)) this.seen.splice(this.seen.indexOf(expected), 1);
    } else if (file && !isLink) this.add({ id: file.id, name: file.name ?? nameOf(urls.at(-1) ?? '') });
  }

  clear(): void {
    this.seen.length = 0;
    this.#expected.clear();
    this.#room = DOWNLOAD_LIMITS.bytes;
  }
}

function isSame(one: URL, other: URL): boolean {
  return one.pathname + one.search === other.pathname + other.search;
}

/** The name that a browser takes from a URL. */
export function nameOf(url: string): string {
  const last = url.startsWith('http') ? (new URL(url).pathname.split('/').at(-1) ?? '') : '';
  try {
    return decodeURIComponent(last) || 'download';
  } catch {
    return last;
  }
}
