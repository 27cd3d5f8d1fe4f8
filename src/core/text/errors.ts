/** A problem that the user can fix. Its message says how, so it has no stack to distract from that. */
export class AutowaitError extends Error {
  override name = 'AutowaitError';

  constructor(message: string) {
    super(message);
    this.stack = `${this.name}: ${message}`;
  }
}

/** The current stack. V8 keeps only ten frames by default, and our own calls can fill those. */
export function deepStack(): string {
  const limit: unknown = Reflect.get(Error, 'stackTraceLimit');
  if (typeof limit === 'number') Reflect.set(Error, 'stackTraceLimit', Math.max(limit, 50));
  const { stack = '' } = new Error();
  if (typeof limit === 'number') Reflect.set(Error, 'stackTraceLimit', limit);
  return stack;
}

/** A problem after which the rest of a spec file cannot run. */
export class FatalError extends AutowaitError {}

export type PageErrorCode =
  /** The target cannot be used yet. */
  | 'not-ready'
  /** The target has just been scrolled into view, and the page has yet to react to that. */
  | 'scrolled'
  /** The target is an element that has left the page, and so never will be. */
  | 'detached'
  /** A script did not get to its end, most likely because its page navigated. */
  | 'interrupted'
  /** A native dialog is open. */
  | 'dialog'
  /** The window or the frame is closed. */
  | 'closed'
  /** The app is where a page spec cannot follow. */
  | 'unreachable';

/** Why a page could not do something. Code goes by `code`, and never by the message. */
export class PageError extends AutowaitError {
  constructor(
    readonly code: PageErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export function hasCode(error: unknown, ...codes: PageErrorCode[]): error is PageError {
  return error instanceof PageError && codes.includes(error.code);
}

export const NO_APP =
  'No app is set. Give its URL or its folder in the "app" setting, as in AUTOWAIT_APP=http://localhost:3000 or --autowait-app=public.';

export function messageOf(error: unknown): string {
  return String((error as Error | undefined)?.message ?? error);
}

/** The app's first uncaught error as a step's failure, for the "failOnAppError" setting. It is taken out of `notes`. */
export function appError(notes: { errors: string[] } | undefined): Error | undefined {
  const [heading, ...frames] = notes?.errors.shift()?.split('\n') ?? [];
  if (heading === undefined) return undefined;
  const error = new AutowaitError(`The app threw an uncaught error: ${heading}`);
  error.stack = [error.stack, ...frames].join('\n');
  return error;
}
