/** The one of `choices` that takes the fewest edits to reach from `text`. */
export function nearest(text: string, choices: readonly string[]): string {
  return byDistance(text, choices, String)[0] as string;
}

/** `items`, with the nearest first. */
export function byDistance<T>(text: string, items: readonly T[], textOf: (item: T) => string): T[] {
  const costs = new Map(items.map((item) => [item, distance(text.toLowerCase(), textOf(item).toLowerCase())]));
  return items.toSorted((one, other) => (costs.get(one) ?? 0) - (costs.get(other) ?? 0));
}

function distance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (let line = 0; line < from.length; line++) {
    const next = [line + 1];
    for (let index = 0; index < to.length; index++) {
      const replace = (row[index] ?? 0) + (from[line] === to[index] ? 0 : 1.5);
      next.push(Math.min(replace, (row[index + 1] ?? 0) + 1, (next[index] ?? 0) + 1));
    }
    row = next;
  }
  return row[to.length] ?? 0;
}
