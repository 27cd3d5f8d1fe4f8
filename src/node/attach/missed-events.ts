import { isRegExp, patternOf } from '../../core/text/pattern.js';
import { sleep } from '../process/time.js';
import type { Untyped } from './adapter.js';

const EVENTS = ['request', 'response', 'requestfinished', 'popup', 'download', 'framenavigated'];
const MAX_KEPT = 500;
/** A spec that waits for what its next action will bring begins that action at once. */
const NEXT_ACTION = 250;

/**
 * A spec may click, and only then wait for the response. With our wait in between, that has come and gone. So the
 * events since the last action are kept, and answer such a call.
 */
export class MissedEvents {
  #events: Array<[name: string, value: Untyped]> = [];

  constructor(private readonly page: Untyped) {
    for (const name of EVENTS)
      page.on(name, (value: Untyped) => this.#events.length < MAX_KEPT && this.#events.push([name, value]));
  }

  acted(): void {
    this.#events = [];
  }

  /** `own` is the driver's promise for this call. */
  answer(method: string, args: Untyped[], own: Promise<unknown>): Promise<unknown> {
    const [, kind] = /^waitFor(Request|Response|Navigation|Event)$/.exec(method) ?? [];
    if (!kind) return own;
    const events = this.#events;
    const missed = [...events];
    const late = async (): Promise<unknown> => {
      await sleep(NEXT_ACTION);
      const found = events === this.#events ? await this.#find(kind, args, missed) : undefined;
      if (!found) return own;
      // One event answers one call.
      if (events.includes(found)) events.splice(events.indexOf(found), 1);
      return kind === 'Navigation' ? this.#pageResponse(missed) : found[1];
    };
    return Promise.race([own, late()]);
  }

  async #find(
    kind: string,
    [first, second]: Untyped[],
    events: Array<[string, Untyped]>,
  ): Promise<[string, Untyped] | undefined> {
    const [wanted, test] = {
      Event: [first, second?.predicate ?? (typeof second === 'function' ? second : undefined)],
      Navigation: [
        'framenavigated',
        (frame: Untyped) => frame === this.page.mainFrame() && fitsUrl(first?.url, frame.url()),
      ],
    }[kind] ?? [kind.toLowerCase(), first];
    for (const event of events) {
      const [name, value] = event;
      if (name === wanted && (typeof test === 'function' ? await test(value) : fitsUrl(test, value.url())))
        return event;
    }
    return undefined;
  }

  #pageResponse(events: Array<[string, Untyped]>): unknown {
    const isOfPage = (one: Untyped): boolean =>
      one.request().isNavigationRequest() && one.frame() === this.page.mainFrame();
    return events.findLast(([name, value]) => name === 'response' && isOfPage(value))?.[1] ?? null;
  }
}

function fitsUrl(wanted: Untyped, url: string): boolean {
  if (wanted === undefined) return true;
  if (typeof wanted === 'function') return wanted(new URL(url));
  const [source, flags] = patternOf(wanted);
  // A text may be relative to the context's base URL.
  return new RegExp(isRegExp(wanted) ? source : `${source}$`, flags).test(url);
}
