import type { LogLine, Notes, WorkSummary } from '../../../core/protocol/index.js';
import { describeElement } from '../../../core/text/inspect.js';
import { clip, emptyNotes, NOTE_LIMITS } from '../../../core/protocol/notes.js';
import type { Clock } from '../platform/clock.js';
import { ruleFor } from './advice.js';
import { Costs } from './costs.js';
import type { Ledger } from './ledger.js';
import type { Work } from '../work/work.js';

/** The label of the hold that lasts while a driver sends input. */
export const REAL_INPUT = 'real input';
const SOON = 10_000;
const MAX_LISTED = 20;
/** A source that stands open is named in a failure only if it has been active within this time. */
const RECENTLY = 2000;

/** Collects what a failure or the timeline will want to tell. */
export class Journal {
  readonly costs = new Costs();
  onTake: (() => void) | undefined;
  #notes: Notes | undefined;
  #work: Work[] = [];

  constructor(
    private readonly ledger: Ledger,
    private readonly clock: Clock,
    timeline: boolean,
  ) {
    ledger.onForget = (): void => void this.#open().dropped++;
    ledger.onSkip = (work): void => {
      // Of a page's own work, a test may have been too early only for what ends soon.
      if (!work.startedByStep && !(work.skipped === 'long-timer' && (work.spec.delay ?? 0) <= SOON)) return;
      const { skips } = this.#open();
      if (skips.length < NOTE_LIMITS.skips) skips.push(clock.date(work.realStart));
    };
    if (!timeline) return;
    ledger.onStart = (work): void => {
      if (work.spec.label === REAL_INPUT) return;
      // A busy poller must not crowd out the step's own work.
      const room = work.skipped === 'background' ? NOTE_LIMITS.work / 4 : NOTE_LIMITS.work;
      if (this.#work.length < room) this.#work.push(work);
      else this.#open().dropped++;
    };
  }

  get hasErrors(): boolean {
    return Boolean(this.#notes?.errors.length);
  }

  note(list: 'errors' | 'failedRequests' | 'unseen' | 'cutOff' | 'missed' | 'messages' | 'hints', text: string): void {
    const notes = this.#open();
    const entry = clip(text);
    if (notes[list].includes(entry)) return;
    if (notes[list].length < NOTE_LIMITS[list]) notes[list].push(entry);
    else if (list !== 'unseen') notes.dropped++;
  }

  log(level: LogLine['level'], text: () => string): void {
    const notes = this.#open();
    if (notes.console.length < NOTE_LIMITS.console) notes.console.push({ level, text: clip(text()) });
    else notes.dropped++;
  }

  /** Takes back what was noted too soon. */
  drop(list: 'unseen' | 'actions'): void {
    if (this.#notes) this.#notes[list] = [];
  }

  longPoll(work: Work): void {
    this.#open().longPolls.push(this.advise(work));
  }

  /** Notes what a step started and will never see the end of, because its page navigates. */
  cutOff(work: Work): void {
    const wasExpected = work.skipped === undefined || work.skipped === 'long-timer';
    if (work.startedByStep && wasExpected && /^(request|body|timer|reply)$/.test(work.spec.kind))
      this.note('cutOff', `${work.spec.kind} ${work.spec.label}\n${work.site.stack.split('\n', 8).join('\n')}`);
  }

  jumped(milliseconds: number): void {
    this.#open().jumped += milliseconds;
  }

  add<List extends 'actions' | 'secrets' | 'snapshots'>(list: List, entry: Notes[List][number]): void {
    const entries: unknown[] = this.#open()[list];
    if (entries.length < NOTE_LIMITS[list]) entries.push(entry);
    else this.#open().dropped++;
  }

  /** Hands over what was noted, if anything, and starts afresh. */
  take(): Notes | undefined {
    this.onTake?.();
    if (this.#work.length) this.#open().work = this.#work.splice(0).map((work) => this.summarize(work));
    for (const { work, milliseconds } of this.costs.take())
      this.#open().costs.push({ work: this.advise(work), milliseconds });
    const notes = this.#notes;
    this.#notes = undefined;
    return notes;
  }

  pending(): WorkSummary[] {
    const list: WorkSummary[] = [];
    for (const work of this.ledger.pending) if (list.push(this.advise(work)) === MAX_LISTED) break;
    return list;
  }

  /** The skips whose work, or whose descendants, still run: newest first. */
  skipped(): WorkSummary[] {
    const origins = new Set<Work>();
    for (const { family, spec } of this.ledger.background) {
      const isQuiet = spec.lastActiveAt && this.clock.now() - spec.lastActiveAt() > RECENTLY;
      if (family && !spec.over?.() && !isQuiet) origins.add(family.origin);
    }
    return [...origins]
      .toSorted((a, b) => b.id - a.id)
      .slice(0, MAX_LISTED)
      .map((work) => {
        // A source that stands open counts for each step that has spoken to it.
        if (work.spec.lastActiveAt) this.ledger.onSkip?.(work);
        return this.advise(work);
      });
  }

  /** A summary with the rule that matches `work`. */
  advise(work: Work): WorkSummary {
    const others = [...this.ledger.background].slice(-MAX_LISTED).filter(({ family }) => family !== work.family);
    return {
      ...this.summarize(work),
      delay: work.spec.delay,
      repeats: work.family?.repeats,
      rule: ruleFor(work, others),
      hasEffect: work.hasEffect,
    };
  }

  summarize({ id, causeId, spec, realStart, realEnd, skipped, site, trail, response }: Work): WorkSummary {
    const label = spec.element && !spec.url ? `${spec.label} on ${describeElement(spec.element)}` : spec.label;
    return {
      id,
      cause: causeId,
      kind: spec.kind,
      label: clip(label + (spec.detail?.() ?? ''), 300),
      action: trail[0]?.text,
      response: response?.(),
      url: spec.url && clip(spec.url, 300),
      start: this.clock.date(realStart),
      age: (realEnd ?? this.clock.real()) - realStart,
      skipped,
      stack: site.stack,
    };
  }

  #open(): Notes {
    this.#notes ??= emptyNotes();
    return this.#notes;
  }
}
