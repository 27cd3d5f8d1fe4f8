/** The half of a helper that runs in the app's page. */
import type { InjectedAnswer, InjectedCall } from '../../core/protocol/index.js';
import { AutowaitError, messageOf, PageError } from '../../core/text/errors.js';
import type { Engine } from '../../web/probe/engine/engine.js';

/** A helper leaves one or two behind, and helpers run one at a time. */
const MAX_DEFERRED = 5;

export interface PageContext {
  readonly engine: Engine;
  /** The app's. */
  readonly window: Window;
  /** False under `autowait serve`, where a script sends the events. */
  readonly hasRealInput: boolean;
  find(selector: string): Element[];
  /** Where the app lies over the specs' own page, gives the pointer to the one that has `element`. */
  bringToFront?(element: Element): void;
}

export interface PageFunction<Args extends unknown[], Result> {
  name: string;
  run(context: PageContext, ...args: Args): Result;
}

const functions = new Map<string, PageFunction<unknown[], unknown>>();

/** Makes `run` known by its name to each page that has the helpers' code. Its arguments and result must survive JSON. */
export function inPage<Args extends unknown[], Result>(
  name: string,
  run: (context: PageContext, ...args: Args) => Result,
): PageFunction<Args, Result> {
  if (functions.has(name)) throw new Error(`Two page functions are called ${name}.`);
  functions.set(name, { name, run: run as PageFunction<unknown[], unknown>['run'] });
  return { name, run };
}

export function runByName(context: PageContext, name: string, args: unknown[]): unknown {
  return functions.get(name)?.run(context, ...args);
}

export function answerCall(context: PageContext, { name, args }: InjectedCall): Promise<InjectedAnswer> {
  return toAnswer(async () => runByName(context, name, args));
}

/** Carries a result or an error to another process, where `fromAnswer` takes it. */
export function toAnswer(work: () => Promise<unknown>): Promise<InjectedAnswer> {
  return work().then(
    (value) => ({ value }),
    (error: unknown) => ({
      error: { message: messageOf(error), code: error instanceof PageError ? error.code : undefined },
    }),
  );
}

export function fromAnswer<Result>({ value, error }: InjectedAnswer): Result {
  if (!error) return value as Result;
  throw error.code ? new PageError(error.code, error.message) : new AutowaitError(error.message);
}

const deferred = new Map<string, () => unknown>();
/** Tells this page's keys from those of the page before it. */
const prefix = Math.random();
let count = 0;

/** In the page: keeps a function, with the elements that it knows, and gives the key by which `resume` runs it. */
export function defer(work: () => unknown): string {
  const key = `${prefix} ${++count}`;
  deferred.delete(`${prefix} ${count - MAX_DEFERRED}`);
  deferred.set(key, work);
  return key;
}

/** It does nothing in a page that has loaded since. */
export const resume = inPage('resume', (_context, key: string) => deferred.get(key)?.());
