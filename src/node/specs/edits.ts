/** Text to put in place of the code between two offsets. */
export type Edit = [from: number, to: number, text: string];

/** Edits at the same offset keep their order. */
export function applyEdits(code: string, edits: Edit[]): string {
  const sorted = edits.toSorted(([from, to], [otherFrom, otherTo]) => from - otherFrom || to - otherTo);
  const parts = sorted.map(([from, , text], at) => code.slice(sorted[at - 1]?.[1], from) + text);
  return parts.join('') + code.slice(sorted.at(-1)?.[1]);
}
