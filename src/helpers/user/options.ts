import { AutowaitError } from '../../core/text/errors.js';
import { inspect, typeOf } from '../../core/text/inspect.js';
import type { Point } from '../dom/points.js';

export interface PointerOptions {
  /** In pixels, from the target's top left corner. */
  position?: Partial<Point>;
}

/** A callback of forEach() gets an index in their place, and a hook's function gets `done`. */
export function optionsOf<T extends object>(
  what: string,
  given: T | undefined,
  known: Array<keyof T & string>,
): Partial<T> {
  const options = typeof given === 'object' ? { ...given } : {};
  const unknown = Object.keys(options).find((name) => !known.includes(name as never));
  if (unknown) throw new AutowaitError(`${what} has no option "${unknown}". It takes "${known.join('", "')}".`);
  return options;
}

/** A missing axis is 0. */
export function toPoint(what: string, given: unknown): Point {
  const { x = 0, y = 0, ...rest } = { ...(given as Partial<Point>) };
  if (typeOf(given) !== 'Object' || Object.keys(rest).length > 0 || !Number.isFinite(x) || !Number.isFinite(y))
    throw new AutowaitError(`${what} is in pixels, as in { x: 30, y: 40 }, and not ${inspect(given)}.`);
  return { x, y };
}

export function positionOf({ position }: PointerOptions): Point | undefined {
  return position === undefined ? undefined : toPoint('A position', position);
}
