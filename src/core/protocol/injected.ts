/** Functions that WebDriver runs in a page which has no harness beside it. */

/** `Symbol.for` keys: of those functions, and of an element that a page leaves for WebDriver to take. */
export const INJECTED_KEY = 'autowait.injected';
export const HANDOVER_KEY = 'autowait.element';

interface Point {
  x: number;
  y: number;
}

/** A text for an answer is a reason to ask again. */
export interface Injected {
  point(selector: string, needs: { enabled?: boolean; mayBeUnder?: boolean }): Point | string;
  write(
    selector: string,
    text: string,
    replaces: boolean,
    action: string,
  ): { keys: string[]; needsEnd: boolean } | string;
  focus(selector: string, action: string): { needsEnd: boolean } | string;
  select(selector: string, options: string[]): true | string;
  check(selector: string, on: boolean, action: string): { point?: Point } | string;
  /** Tells whether it was a drag and drop, which a script has then done. */
  drop(selector: string, onto: string): Promise<boolean | string>;
  upload(selector: string, count: number, action: string): true | string;
  text(selector: string): { text: string } | string;
  /** Gives the body in base64. */
  fetch(url: string): Promise<string>;
  saveStorage(): Promise<Stored>;
  restoreStorage(json: string): Promise<string>;
}

export interface InjectedCall {
  name: keyof Injected;
  args: unknown[];
}

export interface InjectedAnswer {
  value?: unknown;
  error?: string;
}

/** What an origin has stored, or why that cannot be kept. */
export type Stored = { json: string } | { problem: string };
