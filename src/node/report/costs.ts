import { describeWork } from '../../core/explain/pending.js';
import { formatFrame, parseStack, mostRelevant } from '../../core/explain/stacks.js';
import type { Cost, StepFacts } from '../../core/protocol/index.js';

/** A run says nothing unless it has waited this long, and for this share of its time. */
const SLOW = { milliseconds: 5000, share: 0.5 };
/** A call site is named if it has this share of the waiting, and has cost this much. */
const COSTLY = { milliseconds: 1000, share: 0.1 };
const MAX_NAMED = 3;
const MAX_KEPT = 1000;

/** Where the waiting of a run went. */
export class Costs {
  readonly #byRule = new Map<string, Cost & { locate(stack: string): string }>();
  #waited = 0;

  add({ waited, notes }: StepFacts, locate: (stack: string) => string): void {
    this.#waited += waited;
    for (const { work, milliseconds } of notes?.costs ?? []) {
      const known = this.#byRule.get(work.rule ?? '');
      if (known)
        Object.assign(known, {
          milliseconds: known.milliseconds + milliseconds,
          work: work.hasEffect ? work : known.work,
        });
      // To read a source map takes time, and few of these are ever told.
      else if (work.rule && this.#byRule.size < MAX_KEPT) this.#byRule.set(work.rule, { work, milliseconds, locate });
    }
  }

  /** What to tell at the end of a run that took `duration`, if anything. */
  describe(duration: number, fastForward: boolean): string | undefined {
    const waited = this.#waited;
    if (waited < Math.max(SLOW.milliseconds, duration * SLOW.share)) return undefined;
    const costly = [...this.#byRule.values()]
      .filter(({ milliseconds }) => milliseconds >= Math.max(COSTLY.milliseconds, waited * COSTLY.share))
      .toSorted((a, b) => b.milliseconds - a.milliseconds)
      .slice(0, MAX_NAMED);
    if (costly.length === 0) return undefined;
    return [
      `Waiting took ${seconds(waited)} of this run's ${seconds(duration)}. These cost most:`,
      ...costly.flatMap(({ work, milliseconds, locate }) => [
        `  - ${seconds(milliseconds)}: ${describeWork(work)}`,
        ...mostRelevant(parseStack(locate(work.stack)), 1).map((frame) => `    started ${formatFrame(frame)}`),
        // A request may change something on the server.
        ...(work.hasEffect || work.url
          ? []
          : [
              `    It has changed nothing in the page. If no test needs it, add "${work.rule}" to the "ignore" setting.`,
            ]),
      ]),
      ...(fastForward ? [] : ['The "fastForward" setting jumps to the end of timers and animations.']),
    ].join('\n');
  }
}

function seconds(milliseconds: number): string {
  return `${(milliseconds / 1000).toFixed(1)} s`;
}
