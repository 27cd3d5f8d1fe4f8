/** How the page tells Node of its suites, hooks and tests, and of what its steps do to them. */
import type { WireError } from './values.js';

/** Mocha's own names. Its setters would also change a suite's children, which the page reports by itself. */
export const FIELDS = ['title', 'pending', 'state', 'file', '_timeout', '_slow', '_retries', '_bail'] as const;
export const LISTS = [
  'tests',
  'suites',
  '_beforeAll',
  '_beforeEach',
  '_afterEach',
  '_afterAll',
  '_onlyTests',
  '_onlySuites',
] as const;

export type Fields = Partial<Record<(typeof FIELDS)[number], unknown>>;
export type ListName = (typeof LISTS)[number];

export interface TreeChange {
  id: number;
  /** Only for one that is new. */
  created?: { type: 'suite' | 'test' | 'hook'; body?: string | undefined };
  parent?: number;
  fields?: Fields;
  lists?: Partial<Record<ListName, number[]>>;
  /** Properties that are not Mocha's, such as a reporter's attachments. Each is packed. */
  extras?: Record<string, unknown>;
  /** It failed after it had ended, as by a second call of `done`. */
  error?: WireError;
}

/** What Mocha in Node has made of a test. */
export interface Ending {
  id: number;
  state: string | undefined;
  pending: boolean;
  error: string | undefined;
}
