import type { AbortedNavigation } from '../../../core/protocol/index.js';
import type { Clock } from '../platform/clock.js';
import type { Ledger } from './ledger.js';
import { addListener } from '../platform/natives.js';
import { documentOf, frameOf } from '../platform/windows.js';
import type { Work } from '../work/work.js';

/** How long to wait for a page to arrive when its response may be a download. */
const DOUBTFUL = 500;

/**
 * Navigations, from their start until the next document takes over. They outlive the page that began them, and a
 * browser stops calling that page's functions, so they are kept by the outermost window.
 */
export class Navigations {
  /** Where the app last set out for. */
  lastUrl: string | undefined;
  /** Whether what it got there is no page, but a file that the browser may show in a viewer of its own. */
  gotFile = false;
  readonly #open = new Map<Window, Work>();

  constructor(
    private readonly ledger: Ledger,
    private readonly clock: Clock,
    /** Whether a window holds the app itself, and not a frame within it. */
    private readonly isMain: (target: Window) => boolean,
  ) {}

  isLeaving(target: Window): boolean {
    return this.#open.has(target);
  }

  /** Whether a request for the page at `url` is for `target`, and not for a frame inside it. */
  isFor(target: Window, url: string): boolean {
    const goesThere = (work: Work | undefined): boolean => work?.spec.url?.split('#')[0] === url;
    if (goesThere(this.#open.get(target))) return true;
    if ([...this.#open.values()].some(goesThere)) return false;
    // After a redirect the URL is a new one.
    return this.isLeaving(target) || !documentOf(target);
  }

  begin(target: Window, url?: string, frame: Element | null = frameOf(target)): void {
    const previous = this.#open.get(target);
    // Several signs announce one navigation.
    if (previous && previous.realEnd === undefined && (url === undefined || url === previous.spec.url)) return;
    if (previous) this.ledger.end(previous);

    if (this.isMain(target)) {
      this.lastUrl = url;
      this.gotFile = false;
    }
    const old = documentOf(target);
    const stop = new AbortController();
    const close = (): true => {
      stop.abort();
      if (this.#open.get(target) === work) this.#open.delete(target);
      return true;
    };
    const hasArrived = (): boolean => {
      const now = documentOf(target);
      return now ? now !== old && now.readyState === 'complete' && now.URL !== 'about:blank' : !frame;
    };
    const work = this.ledger.start({
      kind: 'navigation',
      label: url ?? 'to a new page',
      url,
      element: frame ?? undefined,
      // No step can use a page that is half loaded, whoever asked for it.
      cause: this.isMain(target) ? null : undefined,
      over: () => (target.closed || frame?.isConnected === false || hasArrived()) && close(),
    });
    this.#open.set(target, work);
    const onLoad = (event: Event): void => {
      // The old page's own load event can come after it has asked to leave.
      if (work.realEnd === undefined && old && documentOf(target) === old) return;
      if (work.realEnd === undefined) this.ledger.finish(work, event);
      close();
    };
    if (frame) addListener.call(frame, 'load', onLoad, { capture: true, signal: stop.signal });
  }

  /** Ends the navigation of `target`, which arrived or was called off. */
  end(target: Window): Work | undefined {
    const work = this.#open.get(target);
    this.#open.delete(target);
    if (!work || work.realEnd !== undefined) return undefined;
    this.ledger.forceFrame();
    this.ledger.end(work);
    return work;
  }

  /** Only the host can see that a navigation got a 204 or a download. */
  aborted({ urls, certain }: AbortedNavigation): void {
    for (const [target, work] of this.#open) {
      const { url } = work.spec;
      if (url !== undefined && !urls.some((seen) => samePath(seen, url))) continue;
      if (this.isMain(target)) this.gotFile = !certain;
      if (certain) this.end(target);
      else work.deadline = this.clock.now() + DOUBTFUL;
      work.lateReason = 'stalled';
    }
  }
}

function samePath(seen: string, url: string): boolean {
  return new URL(seen, url).pathname === new URL(url).pathname;
}
