import type { Emulation, InputAction, Viewport } from '../../core/protocol/index.js';
import { messageOf } from '../../core/text/errors.js';

export type Undo = () => Promise<unknown>;

/** A file that the browser has begun to download. */
export interface StartedDownload {
  url: string;
  name: string;
  /** Absent where the driver cannot give the content. */
  read?(): Promise<Uint8Array>;
}

/** What a driver can do with its current page. There is an adapter for WebDriver, and one for Playwright and Puppeteer. */
export interface Driver {
  /** For the timeline. */
  readonly name: string;
  readonly isOpen: boolean;
  /** Runs a script that calls its last argument. */
  evaluate(script: string, args: unknown[], timeout: number): Promise<unknown>;
  /** Runs `source` ahead of the scripts of each later page, where the driver can. */
  preload(source: string): Promise<Undo>;
  input(actions: InputAction[]): Promise<void>;
  /** Gives the files to the input that the page has handed over. */
  upload(files: string[]): Promise<void>;
  navigate(url: string, timeout: number): Promise<void>;
  /** Gives the page this viewport, or the nearest that it can have. */
  resize(size: Viewport): Promise<Undo>;
  /** What `changes` leaves out stays as it is. The undo gives back the values that it replaced. */
  emulate(changes: Emulation): Promise<Undo>;
  screenshot(timeout?: number): Promise<Buffer>;
  hasDialog(): Promise<boolean>;
  /** The browser's other tabs that share this one's cookies. Each is the same object every time. */
  otherTabs(): Promise<TabDriver[]>;
  /** With `separate`, it has cookies and storage of its own. */
  openTab(separate: boolean): Promise<TabDriver>;
  /** The URLs of the requests that the suite has intercepted, and left unanswered for at least this long. */
  heldFor?(milliseconds: number): string[];
  /** Tells whether `listener` will be called. */
  onDownload(listener: (download: StartedDownload) => void): Promise<boolean>;
}

export interface TabDriver extends Driver {
  close(): Promise<void>;
}

/** Drivers share no type of error, so this is the one place that goes by their words. The first that fits counts. */
const FAILURES = [
  ['dialog', /unexpected ?alert/i],
  ['closed', /no ?such ?(window|frame)|window already closed/i],
  // An ordinary answer, from a browser that is well.
  [
    'refused',
    /^(no ?such(?! ?session)|stale|element|invalid ?(argument|selector|element)|move ?target|javascript ?error)/i,
  ],
  ['silent', /^no answer/],
  ['timed-out', /^(script )?timeout/],
  [
    'gone',
    /^unreachable|(invalid|valid) session|NoSuchSession|ECONNREFUSED|crashed|disconnected|has been closed|(Connection|Session|Target) closed/i,
  ],
  ['unsupported', /unknown ?(command|method)|^unsupported/i],
] as const;

export type Failure = (typeof FAILURES)[number][0] | 'unknown';

export function failureOf(error: unknown): Failure {
  const { code, name } = (error ?? {}) as { code?: string; name?: string };
  const text = `${code ?? name} ${messageOf(error)}`;
  return FAILURES.find(([, pattern]) => pattern.test(text))?.[0] ?? 'unknown';
}

/** Whether the driver, or its browser, answers no more. */
export function isLost(error: unknown): boolean {
  const failure = failureOf(error);
  return failure === 'gone' || failure === 'silent';
}
