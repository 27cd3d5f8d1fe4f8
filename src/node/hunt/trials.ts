import type { Order, Part } from '../../core/protocol/index.js';
import type { Answer } from '../host/late-answers.js';
import type { StepRecord } from '../report/reports.js';

/** A test or a hook that has failed. */
export interface Failure {
  title: string;
  /** The top-level suite that it is in. */
  part: Part;
  message: string;
}

/** What came of one run. The answers are those of its last file. */
export interface Trial {
  failures: Failure[];
  steps: StepRecord[];
  answers: Answer[];
}

/** The suite, as a hunt can run it. */
export interface Trials {
  /** Its top-level suites in their ordinary order, each with the titles of its tests. */
  readonly suites: Array<Part & { tests: string[] }>;
  readonly canRestart: boolean;
  /** With `afresh`, the app's server is started anew first. */
  run(order: Order, afresh: boolean): Promise<Trial>;
  locate(step: StepRecord, stack: string): Promise<string>;
}

export interface Finding {
  failure: Failure;
  /** What follows the test's title, as in "fails when …". */
  sentence: string;
  /** Absent if no order makes it fail each time. */
  order?: Order;
}

/** How often an order must fail again to count. */
const CONFIRMATIONS = 2;

export function has({ failures }: Trial, { title, part }: Failure): boolean {
  return failures.some((other) => other.title === title && other.part.file === part.file);
}

/** Gives the finding if it fails each time, and the `usual` order still passes. Otherwise the test fails at random. */
export async function confirm(
  fails: (order: Order) => Promise<boolean>,
  finding: Required<Finding>,
  usual: Order,
): Promise<Finding> {
  let isSure = !(await fails(usual));
  for (let round = 0; round < CONFIRMATIONS; round++) isSure &&= await fails(finding.order);
  return isSure ? finding : atRandom(finding.failure);
}

export function atRandom(failure: Failure): Finding {
  return { failure, sentence: 'fails at random: in one and the same order, it has both passed and failed' };
}

/** A smallest part of `items` for which `holds` is still true. It is true for all of them. */
export async function shrink<T>(items: T[], holds: (some: T[]) => Promise<boolean>): Promise<T[]> {
  let kept = items;
  for (let size = Math.ceil(kept.length / 2); kept.length > 1; size = Math.ceil(size / 2)) {
    for (let at = 0; at < kept.length && kept.length > size;) {
      const rest = kept.toSpliced(at, size);
      if (await holds(rest)) kept = rest;
      else at += size;
    }
    if (size === 1) break;
  }
  return kept;
}
