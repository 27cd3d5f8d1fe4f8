import { OWN_PATH, type Overlaps, type PageState } from '../../../core/protocol/index.js';
import type { Work } from '../work/work.js';
import type { SettleContext } from './settle-context.js';

type Context = Pick<SettleContext, 'ledger' | 'clock' | 'sweep'> & {
  untracked: { fetch: typeof fetch; text: Response['text'] };
};

const POLL = 25;
/** How long an answer waits for the next action. */
const PATIENCE = 2000;

/** Tells the host when the page has nothing left to do but wait for the answers that it keeps back. */
export class LateAnswers {
  readonly #overlapping = new Map<number, { work: Work; since: number }>();
  readonly #overlapped: number[] = [];
  #hasActed = false;

  constructor(private readonly engine: Context) {
    engine.clock.task(() => void this.#report());
  }

  /** The next action is on its way. The settle that follows it waits for the answers again. */
  noteAction(): void {
    this.#hasActed = this.#overlapping.size > 0;
  }

  beginSettle(): void {
    if (this.#hasActed) this.endOverlap();
  }

  endOverlap(): void {
    for (const [id, { work }] of this.#overlapping) {
      if (work.realEnd === undefined) this.engine.ledger.promote(work);
      this.#overlapped.push(id);
    }
    this.#overlapping.clear();
    this.#hasActed = false;
  }

  async #report(): Promise<void> {
    const { ledger, clock, untracked } = this.engine;
    this.engine.sweep();
    if ([...this.#overlapping.values()].some(({ since }) => clock.real() - since > PATIENCE)) this.endOverlap();
    // A late script holds the page's load up.
    const pending = [...ledger.pending].filter(({ spec }) => spec.kind !== 'load');
    const urls = pending.flatMap(({ spec }) => (/^(request|script)$/.test(spec.kind) && spec.url ? spec.url : []));
    const state: PageState = {
      awaited: urls.length === pending.length ? urls : undefined,
      overlapped: this.#overlapped,
    };
    try {
      const answer = await untracked.fetch(`${location.origin}${OWN_PATH}late`, {
        method: 'POST',
        body: JSON.stringify(state),
      });
      for (const [id, url] of JSON.parse(await untracked.text.call(answer)) as Overlaps) this.#overlap(id, url);
    } catch {
      // The page's policy may forbid this. The host then lets the answers go by its own clock.
      return;
    }
    clock.setTimeout(() => void this.#report(), POLL);
  }

  #overlap(id: number, url: string): void {
    const { ledger, clock } = this.engine;
    if (this.#overlapping.has(id) || this.#overlapped.includes(id)) return;
    const work = [...ledger.pending].find(({ spec }) => spec.kind === 'request' && spec.url?.split('#')[0] === url);
    if (!work) return void this.#overlapped.push(id);
    this.#overlapping.set(id, { work, since: clock.real() });
    ledger.skip(work, 'overlapped');
  }
}
