/** Finds tests that lean on others. */
import type { Order, Part } from '../../core/protocol/index.js';
import { shuffled } from '../../core/text/hash.js';
import { atRandom, confirm, type Failure, type Finding, has, shrink, type Trials } from './trials.js';

const SHUFFLES = 2;

/** Other orders of the files and their top-level suites. The first turns each pair round. */
export function otherOrders(suites: Part[]): Part[][] {
  const files = [...new Set(suites.map(({ file }) => file))];
  const arrange = (order: <T>(items: T[], nameOf: (item: T) => string) => T[]): Part[] =>
    order(files, String).flatMap((file) => {
      const own = suites.filter((part) => part.file === file);
      // Mocha runs a file's own tests ahead of its suites.
      return [
        ...own.filter(({ suite }) => !suite),
        ...order(
          own.filter(({ suite }) => suite),
          ({ suite = '' }) => suite,
        ),
      ];
    });
  const orders = [
    arrange((items) => items.toReversed()),
    ...Array.from({ length: SHUFFLES }, (_, seed) => arrange((items, nameOf) => shuffled(items, seed, nameOf))),
  ];
  const distinct = new Map([suites, ...orders].map((order) => [JSON.stringify(order), order]));
  return [...distinct.values()].slice(1);
}

/** `failure` has come in the order `tried`, and not in the `ordinary` one. Finds the test that makes the difference. */
export async function explainOrder(
  trials: Trials,
  failure: Failure,
  tried: Part[],
  ordinary: Part[],
): Promise<Finding> {
  const { part } = failure;
  const fails = async (order: Order): Promise<boolean> => has(await trials.run(order, true), failure);
  const after = (others: Part[]): Order => ({ parts: [...others, part], late: [] });
  const failsAlone = await fails(after([]));
  const earlier = ahead(failsAlone ? ordinary : tried, part);
  const matters = async (others: Part[]): Promise<boolean> => (await fails(after(others))) !== failsAlone;
  if (earlier.length === 0 || !(await matters(earlier))) return atRandom(failure);

  const suites = await shrink(earlier, matters);
  const titlesOf = (one: Part): string[] =>
    trials.suites.filter((known) => isSame(known, one)).flatMap(({ tests }) => tests);
  const tests = await shrink(
    suites.flatMap((one) => titlesOf(one).map((test) => ({ ...one, test }))),
    matters,
  );
  const names = tests.map(({ test, file }) => `"${test}" (${file})`).join(' and ');
  const [order, usual] = failsAlone ? [after([]), after(tests)] : [after(tests), after([])];
  const sentence = failsAlone ? `fails unless it runs after ${names}` : `fails when it runs after ${names}`;
  return confirm(fails, { failure, sentence, order }, usual);
}

function ahead(order: Part[], part: Part): Part[] {
  return order.slice(
    0,
    Math.max(
      order.findIndex((other) => isSame(other, part)),
      0,
    ),
  );
}

function isSame(one: Part, other: Part): boolean {
  return one.file === other.file && one.suite === other.suite;
}
