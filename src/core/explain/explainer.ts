import type { Notes, Scene, StepFacts, WorkSummary } from '../protocol/index.js';

const MAX_ACTIONS = 4;
const LISTS = ['errors', 'failedRequests', 'unseen', 'cutOff', 'missed', 'messages', 'skips'] as const;

interface Nested {
  parent?: Nested | undefined;
}

export interface Seen extends Omit<StepFacts, 'waited'> {
  title: string;
  suite: Nested | undefined;
  file?: string | undefined;
  failed: boolean;
}

type Problems = Partial<Pick<Notes, (typeof LISTS)[number]>>;

/** All that is known of a failure, beside its error. */
export interface Failure extends Required<Omit<Problems, 'skips'>> {
  scene: Scene | undefined;
  actions: string[];
  pending: WorkSummary[];
  skipped: WorkSummary[];
  hints: string[];
  /** How far time has jumped in the step and its hooks. */
  jumped: number;
}

type Kept = Problems & { jumped?: number };

/** Gathers what a failed step's own error cannot tell. What happened in a hook also counts for the tests that it set up. */
export class Explainer {
  readonly #ofSuite = new WeakMap<Nested, Kept[]>();
  #ofTest: Kept[] = [];
  #actions: string[] = [];
  #file: string | undefined;

  /** Takes every step, in order. */
  see({ title, suite, file, failed, notes, scene, skipped = [], pending = [] }: Seen): Failure | undefined {
    if (file && file !== this.#file) this.#actions = [];
    this.#file = file || this.#file;
    this.#actions = [...this.#actions, ...(notes?.actions ?? []).map(({ label }) => label)].slice(-MAX_ACTIONS);
    const own: Kept[] = notes
      ? [{ ...Object.fromEntries(LISTS.map((list) => [list, notes[list]])), jumped: notes.jumped }]
      : [];
    const kept = [...this.#ofTest, ...own];
    this.#ofTest = title.startsWith('"before each"') && !failed ? kept : [];
    for (let outer = suite; failed && outer; outer = outer.parent) kept.unshift(...(this.#ofSuite.get(outer) ?? []));
    if (suite && title.startsWith('"before all"')) this.#keep(suite, own);
    // What a test did not act on may be what a later one misses.
    else if (suite && notes?.missed.length && !title.startsWith('"')) this.#keep(suite, [{ missed: notes.missed }]);
    if (!failed) return undefined;
    const all = (list: Exclude<keyof Problems, 'skips'>): string[] => [
      ...new Set(kept.flatMap((one) => one[list] ?? [])),
    ];
    const skips = new Set(kept.flatMap((one) => one.skips ?? []));
    return {
      scene,
      actions: this.#actions,
      pending,
      skipped: skipped.filter((work) => work.skipped === 'held' || skips.has(work.start)),
      errors: all('errors'),
      failedRequests: all('failedRequests'),
      unseen: all('unseen'),
      cutOff: all('cutOff'),
      missed: all('missed'),
      messages: all('messages'),
      hints: notes?.hints ?? [],
      jumped: kept.reduce((sum, { jumped = 0 }) => sum + jumped, 0),
    };
  }

  #keep(suite: Nested, more: Kept[]): void {
    this.#ofSuite.set(suite, [...(this.#ofSuite.get(suite) ?? []), ...more]);
  }
}
