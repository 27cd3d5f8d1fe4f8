/** How Node runs the page's half of a helper, where no harness stands beside the page. */
import type { PageErrorCode } from '../text/errors.js';

/** `Symbol.for` keys: of the function that takes a call, and of an element that a page leaves for a driver to take. */
export const INJECTED_KEY = 'autowait.injected';
export const HANDOVER_KEY = 'autowait.element';

export interface InjectedCall {
  name: string;
  args: unknown[];
}

export interface InjectedAnswer {
  value?: unknown;
  error?: { message: string; code?: PageErrorCode | undefined };
}

/** What an origin has stored, or why that cannot be kept. */
export type Stored = { json: string } | { problem: string };
