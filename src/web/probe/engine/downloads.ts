import {
  DOWNLOAD_LIMITS,
  type AbortedNavigation,
  type SavedDownload,
  TOO_LARGE,
} from '../../../core/protocol/index.js';
import { savedName } from '../../../core/text/downloads.js';
import type { Ledger } from '../ledger/ledger.js';
import type { Work } from '../work/work.js';

export interface PageDownload extends SavedDownload {
  blob?: Blob;
}

interface Expected {
  work: Work;
  /** The link's `download` attribute. */
  given: string;
}

/** The files that the app hands to the browser: those made in the page, and those that the host has seen go by. */
export class Downloads {
  readonly seen: PageDownload[] = [];
  /** Download links whose answer the host has yet to tell of. */
  readonly #expected = new Map<PageDownload, Expected>();
  /** Tabs that are opening, and may turn out to be downloads. */
  readonly #tabs = new Set<Work>();
  #room = DOWNLOAD_LIMITS.bytes;
  #clicks = 0;
  readonly #early: AbortedNavigation[] = [];

  constructor(private readonly ledger: Ledger) {}

  get isExpecting(): boolean {
    const links = [...this.#expected.values()].map(({ work }) => work);
    return [...links, ...this.#tabs].some((work) => this.ledger.pending.has(work));
  }

  add(file: PageDownload): void {
    const size = file.blob?.size ?? 0;
    const fits = size <= this.#room;
    if (fits) this.#room -= size;
    if (this.seen.push(fits ? file : { name: file.name, problem: TOO_LARGE }) > DOWNLOAD_LIMITS.files)
      this.seen.shift();
  }

  /** A link to the app's server is followed. Where the host cannot tell that from other requests, its URL must do. */
  expect(file: PageDownload, work: Work, given = file.name): void {
    for (const [old, one] of this.#expected)
      if (one.work.skipped && !this.seen.includes(old)) this.#expected.delete(old);
    this.#expected.set(file, { work, given });
    this.add(file);
  }

  /** `work` lasts until the host has told what the tab gets. */
  expectTab(work: Work): void {
    for (const old of this.#tabs) if (old.skipped) this.#tabs.delete(old);
    this.#tabs.add(work);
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
    const { urls, file, isLink, isPage } = aborted;
    this.#hearOfTab(urls);
    if (isPage) return;
    const wasAsked = (url: string): boolean => urls.some((asked) => isSame(new URL(url), new URL(asked, url)));
    const all = [...this.#expected];
    const oldest = aborted.lacksRedirects ? all.find(([, one]) => !one.work.skipped) : undefined;
    const [expected, link] = all.find(([{ url = '' }]) => wasAsked(url)) ?? oldest ?? [];
    const saved = file && { id: file.id, name: savedName(file.name ?? link?.given, urls.at(-1) ?? '', file.type) };
    if (expected && link) {
      this.#expected.delete(expected);
      this.ledger.end(link.work);
      if (saved) Object.assign(expected, saved);
      else if (this.seen.includes(expected)) this.seen.splice(this.seen.indexOf(expected), 1);
    } else if (saved && !isLink) this.add(saved);
  }

  clear(): void {
    this.seen.length = 0;
    this.#expected.clear();
    this.#tabs.clear();
    this.#room = DOWNLOAD_LIMITS.bytes;
  }

  #hearOfTab(urls: string[]): void {
    // A form adds a query of its own.
    const paths = urls.map((url) => new URL(url).pathname);
    const tab = [...this.#tabs].find((work) => !work.skipped && paths.includes(new URL(work.spec.url ?? '').pathname));
    if (!tab) return;
    this.#tabs.delete(tab);
    this.ledger.end(tab);
  }
}

function isSame(one: URL, other: URL): boolean {
  return one.pathname + one.search === other.pathname + other.search;
}
