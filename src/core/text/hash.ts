/** A number in [0, 1) that depends only on `text`: FNV-1a, with a final mix so that near texts land far apart. */
export function hash(text: string): number {
  let state = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) state = Math.imul(state ^ text.charCodeAt(index), 0x01000193);
  state = Math.imul(state ^ (state >>> 16), 0x85ebca6b);
  state = Math.imul(state ^ (state >>> 13), 0xc2b2ae35);
  return ((state ^ (state >>> 16)) >>> 0) / 2 ** 32;
}

/** Two items keep their order whichever others are there, so that a part of a run repeats the whole. */
export function shuffled<T>(items: T[], seed: number, nameOf: (item: T) => string): T[] {
  const places = new Map(items.map((item) => [item, hash(`${seed} ${nameOf(item)}`)]));
  return items.toSorted((one, other) => (places.get(one) ?? 0) - (places.get(other) ?? 0));
}
