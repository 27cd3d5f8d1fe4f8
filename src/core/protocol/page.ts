/** What Node and the page that runs the tests say to each other. Everything here survives JSON. */
import type { Emulation } from './emulation.js';
import type { Scene } from './history.js';
import type { InjectedAnswer, InjectedCall, Stored } from './injected.js';
import type { Part } from './order.js';
import type { AbortedNavigation, LogLine, Notes, Pattern, WorkSummary } from './probe.js';
import type { SecondLook } from './second-look.js';
import type { Ending, TreeChange } from './tree.js';
import type { WireError } from './values.js';

export interface Options {
  timeout: number;
  slow: number;
  retries: number;
}

export interface StepRequest {
  id: number;
  options: Options;
  retry: number;
  /** Mocha adds to the title of a hook. */
  title: string;
  currentTest?: { id: number; retry: number } | undefined;
  /** The tests that have ended since the last step. */
  ended: Ending[];
  /** Whether `--grep` or `.only` leaves tests out. */
  isFiltered: boolean;
}

/** What a step left behind, besides its verdict. */
export interface StepFacts {
  notes?: Notes | undefined;
  /** Work that was still running, and not waited for, when the step failed. */
  skipped?: WorkSummary[] | undefined;
  /** Work that was still pending then. */
  pending?: WorkSummary[] | undefined;
  scene?: Scene | undefined;
  secondLook?: SecondLook | undefined;
  /** The next step is to see the app mid-flight, so nothing slow may come between them. */
  withoutWaiting?: boolean;
  /** Milliseconds spent settling. */
  waited: number;
}

export interface StepResult {
  facts: StepFacts;
  error?: WireError | undefined;
  /** What a hook has failed its test with, by `this.test.error()`. */
  testError?: WireError | undefined;
  pending: boolean;
  duration: number;
  changes: TreeChange[];
}

export interface RunnerOptions extends Options {
  /** What stands ahead of each title in the report. */
  prefix: string;
  grep?: Pattern | undefined;
  invert: boolean;
  bail: boolean;
  forbidOnly: boolean;
  forbidPending: boolean;
  dryRun: boolean;
  /** The seed for the order of its top-level suites. */
  shuffle?: number | undefined;
}

/** An event of a runner page's own Mocha. */
export type RunnerEvent =
  | { type: 'suite'; title: string }
  | { type: 'suite end' }
  | { type: 'test'; title: string }
  | { type: 'pending'; title: string }
  | { type: 'pass'; title: string; duration: number; slow: number; retry: number }
  /** `depth` counts the suites around the step. */
  | { type: 'fail'; title: string; hook: boolean; depth: number; duration: number; error: WireError };

export type InputAction =
  | {
      type: 'pointer';
      x: number;
      y: number;
      button?: number;
      hold?: string[];
      press?: 'click' | 'double' | 'down' | 'held' | 'up';
    }
  | { type: 'keys'; keys: string[]; hold?: string[]; press?: 'down' | 'up' }
  | { type: 'wheel'; x: number; y: number; deltaX: number; deltaY: number; hold?: undefined };

/** What a spec asks of the other tabs, each of which has a number. */
export type TabRequest =
  /** Gives the numbers of those that the app has opened. `isExpected` says that there should be a new one. */
  | { do: 'list'; isExpected: boolean }
  /** Gives a text that changes whenever one of them has done something, and what went wrong in them. */
  | { do: 'settle' }
  | { do: 'open'; separate: boolean }
  | { do: 'check' | 'close'; tab: number }
  | { do: 'visit' | 'screenshot'; tab: number; text: string }
  | { do: 'run'; tab: number; call: InjectedCall }
  | { do: 'input'; tab: number; actions: InputAction[] }
  | { do: 'upload'; tab: number; paths: string[] };

export interface Viewport {
  width: number;
  height: number;
}

export interface LoadRequest extends Options {
  /** The numbers of the bundle's files that are to be loaded, if not all. */
  files?: number[];
  ui: string;
  bail: boolean;
  asyncOnly: boolean;
  /** The globals that a step may add, if leaks are checked. */
  allowedGlobals?: string[] | undefined;
}

export interface LoadedFile {
  /** The number of its suite. */
  id: number;
  /** What it threw as it loaded. */
  error?: WireError | undefined;
}

/** Calls that Node makes in a page. */
export interface PageCalls {
  load(request: LoadRequest): { files: LoadedFile[]; changes: TreeChange[]; error?: WireError };
  /** Closes the app and readies storage. False if this page must be loaded again first. */
  prepare(request: { clear: boolean }): boolean;
  /** Begins the file whose suite has this number. */
  open(file: number): StepFacts & { error?: WireError | undefined };
  step(request: StepRequest): StepResult;
  /** Closes the app, and hands over what is left to collect from it. */
  close(request: null): void;
  /** Waits for a runner page to start its Mocha, and lists the tests that would run, each as its path of titles. */
  count(request: RunnerOptions): {
    tests: string[][];
    started: boolean;
    problems: string[];
    refusal?: string | undefined;
  };
  run(request: null): void;
  navigationAborted(request: AbortedNavigation): void;
  /** Whether a request for the page at this URL is for the app's own frame. */
  isAppFrame(url: string): boolean;
}

/** Calls that a page makes in Node. */
export interface NodeCalls {
  /** A sign of life, with the running step's own time-out; 0 is none. */
  alive(request: { timeout: number }): void;
  console(line: LogLine): void;
  input(actions: InputAction[]): void;
  screenshot(request: { name: string }): string;
  viewport(size: Viewport): void;
  /** The arguments and the result are JSON. */
  task(request: { name: string; args: string }): string | undefined;
  tabs(request: TabRequest): InjectedAnswer;
  emulate(changes: Emulation): void;
  /** Gives these files to the input that the page has handed over. */
  upload(paths: string[]): void;
  /** For a browser that WebDriver does not drive. */
  readFiles(paths: string[]): Array<{ name: string; type: string; base64: string }>;
  /** Both are for another site's page in the app's own window. */
  settleCrossOrigin(request: { timeout: number }): StepFacts & { url: string; error?: string };
  runCrossOrigin(call: InjectedCall): InjectedAnswer;
  /** Keeps the browser's cookies, with this storage. */
  saveLogin(request: { name: string; stored: Stored }): void;
  /** Gives the storage of a login that was kept. */
  findLogin(name: string): string | null;
  /** Removes the cookies. With a name, puts those of that login in their place. */
  restoreCookies(name: string | null): void;
  /** Another tab may have come in front of the app's. */
  toFront(request: null): void;
  /** Has WebDriver turn to the window named `APP_WINDOW_NAME`. */
  enterAppWindow(request: null): void;
  /** Whether the app asks for cross-origin isolation, which this page has once it is loaded again. */
  isolate(request: null): boolean;
  /** Turns the positions in a stack into those of the sources. */
  locate(stack: string): string;
  coverage(request: { json: string }): void;
  event(event: RunnerEvent): void;
  /** A step of a runner page ended. */
  stepEnded(
    request: StepFacts & { title: string; error?: string | undefined; stack?: string | undefined; duration: number },
  ): void;
}

export interface PageConfig {
  /** The app's start page, and the folder that `visit` starts from. Both are paths. */
  startPath: string;
  basePath: string;
  failOnAppError: boolean;
  keepStorage: boolean;
  /** Whether each test gets a fresh app. */
  isolatesTests?: boolean;
  unframe: boolean;
  /** Whether a person opened the page, through `autowait serve`. */
  serving: boolean;
  /** Without one, page specs have only their own document. */
  hasApp: boolean;
  /** What `serve` is to run, if not all. */
  parts?: Part[] | undefined;
  /** The Mocha interface of the specs that are served. */
  ui?: string;
}

/** `Symbol.for` key under which the host gives a page its `PageConfig`. */
export const PAGE_KEY = 'autowait.page';

/** `Symbol.for` key under which a bundle of page specs finds the helpers, and leaves a loader for each file. */
export const SPECS_KEY = 'autowait.specs';

/** The name of the app's own window, until WebDriver has found it. */
export const APP_WINDOW_NAME = 'autowait-app';

/** Node opens a page with this and the channel's secret in the hash, which no server sees. */
export const SECRET_MARK = '#autowait=';

/** One step, as the timeline shows it. */
export interface TimelineStep {
  title: string;
  browser: string;
  file: string;
  /** Milliseconds since the epoch. */
  end: number;
  duration: number;
  waited: number;
  error?: string | undefined;
  notes?: Notes | undefined;
  secondLook?: string | undefined;
  /** The key of the page's snapshot at its end. */
  after?: string | undefined;
  /** For a failure, as a data URL. */
  picture?: string | undefined;
}
