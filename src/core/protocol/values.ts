import { describeElement, inspect, isElement, isError, typeOf } from '../text/inspect.js';
import { clip } from './notes.js';

/** Carries errors from the page to Node, with the values that a diff needs and that JSON would lose. */

const MAX_DEPTH = 12;
const MAX_VALUES = 20_000;
const FIELDS = ['actual', 'expected', 'showDiff', 'operator', 'code', 'uncaught'];

export interface WireError {
  name: string;
  message: string;
  stack: string;
  /** `actual`, `expected` and the like, packed. */
  fields: Record<string, unknown>;
  cause?: WireError;
}

type Packed = string | number | boolean | null | [tag: string, content?: unknown];

export function packError(thrown: unknown, depth = 0): WireError {
  const error = thrown as Error & Record<string, unknown>;
  if (typeof error?.message !== 'string') {
    const message = `the ${typeOf(thrown).toLowerCase()} ${inspect(thrown)} was thrown, throw an Error :)`;
    return { name: 'Error', message, stack: '', fields: {} };
  }
  const fields = FIELDS.filter((name) => name in error).map((name) => [name, pack(error[name])]);
  return {
    name: String(error.name ?? 'Error'),
    message: clip(error.message, 100_000),
    stack: String(error.stack ?? '').replace(error.message, ''),
    fields: Object.fromEntries(fields) as WireError['fields'],
    ...(isError(error.cause) && depth < 5 && { cause: packError(error.cause, depth + 1) }),
  };
}

export function pack(root: unknown): Packed {
  let room = MAX_VALUES;
  const visit = (value: unknown, above: unknown[]): Packed => {
    if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
    if (typeof value === 'number') return Number.isFinite(value) ? value : ['number', String(value)];
    if (value === undefined) return ['undefined'];
    if (typeof value === 'bigint') return ['bigint', String(value)];
    if (typeof value !== 'object') return inspect(value);
    if (above.includes(value)) return '[Circular]';
    if (above.length >= MAX_DEPTH || room-- <= 0) return '…';
    const type = typeOf(value);
    const inner = (item: unknown): Packed => visit(item, [...above, value]);
    try {
      if (type === 'Date') return ['date', String((value as Date).getTime())];
      if (isElement(value)) return `<${describeElement(value)}>`;
      if (Symbol.iterator in value && ('length' in value || 'size' in value)) {
        return ['array', [...(value as Iterable<unknown>)].map(inner)];
      }
      if (isError(value) || /^(RegExp|URL|Location|Window|Text|.*Document)$/.test(type)) return inspect(value);
      return ['object', Object.entries(value).map(([key, item]) => [key, inner(item)])];
    } catch {
      // A getter threw, or the object belongs to another origin.
      return '[unreadable object]';
    }
  };
  return visit(root, []);
}

export function unpack(value: unknown): unknown {
  if (!Array.isArray(value)) return value;
  const [tag, content] = value as [string, never];
  if (tag === 'number') return Number(content);
  if (tag === 'bigint') return BigInt(content);
  if (tag === 'date') return new Date(Number(content));
  if (tag === 'array') return (content as unknown[]).map(unpack);
  if (tag !== 'object') return undefined;
  return Object.fromEntries((content as Array<[string, unknown]>).map(([key, item]) => [key, unpack(item)]));
}
