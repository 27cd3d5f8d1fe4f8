/** What Node, the harness page and the probe say to each other. Everything here survives JSON. */

/** The host answers this path itself, on the app's origin. */
export const OWN_PATH = '/__autowait__/';

/** `Symbol.for` key of the probe on each window that it watches. */
export const PROBE_KEY = 'autowait.probe';

/** A report-only policy that the host adds to each page, so that the probe hears of every script's fetch. */
export const IMPORT_POLICY = "script-src-elem 'unsafe-inline' blob: data: autowait:";

/** What the host puts in the place of `top` in a frame-busting script. It is as long, so source maps stay right. */
export const TOP_ALIAS = '$tp';

/** A pattern is a regular expression's source and flags. */
export type Pattern = [source: string, flags: string];

export interface IgnoreRule {
  url?: Pattern;
  selector?: string;
  callSite?: Pattern;
}

export interface Limits {
  timeout: number;
  timerLimit: number;
  intervalLimit: number;
  loopLimit: number;
  animationLimit: number;
  replyLimit: number;
  replyGap: number;
}

export const DEFAULT_LIMITS: Limits = {
  timeout: 10_000,
  timerLimit: 1500,
  intervalLimit: 500,
  loopLimit: 1500,
  animationLimit: 2000,
  replyLimit: 1000,
  replyGap: 150,
};

export interface ProbeConfig extends Limits {
  wait: boolean;
  ignore: IgnoreRule[];
  fastForward: boolean;
  /** Whether the host puts the probe into each document that it serves. */
  hosted: boolean;
  /** Whether to keep every piece of work, for the timeline. */
  timeline: boolean;
  coverage: boolean;
  jitter?: { seed: number; max: number };
}

export const DEFAULT_PROBE_CONFIG: ProbeConfig = {
  ...DEFAULT_LIMITS,
  wait: true,
  ignore: [],
  fastForward: false,
  hosted: false,
  timeline: false,
  coverage: false,
};

export type Kind =
  | 'animation'
  | 'body'
  | 'call'
  | 'connection'
  | 'font'
  | 'frame'
  | 'hold'
  | 'image'
  | 'interval'
  | 'load'
  | 'media'
  | 'message'
  | 'navigation'
  | 'reply'
  | 'request'
  | 'script'
  | 'scroll'
  | 'storage'
  | 'style'
  | 'task'
  | 'timer';

/** Why a piece of work is not waited for. */
export type Reason =
  | 'background'
  | 'endless-animation'
  | 'ignored'
  | 'long-animation'
  | 'long-poll'
  | 'long-timer'
  | 'loop'
  | 'no-reply'
  | 'slow-interval'
  | 'stalled'
  | 'timed-out'
  | 'unasked';

export interface WorkSummary {
  id: number;
  cause?: number | undefined;
  kind: Kind;
  label: string;
  url?: string | undefined;
  /** Milliseconds since the epoch. */
  start: number;
  /** Until it ended, or until now. */
  age: number;
  ended: boolean;
  skipped?: Reason | undefined;
  stack: string;
}

export interface LogLine {
  level: 'debug' | 'log' | 'info' | 'warn' | 'error';
  text: string;
}

/** What the probe noticed since it was last asked. */
export interface Notes {
  errors: string[];
  failedRequests: string[];
  /** Elements that changed after a settle, with no known cause. */
  unseen: string[];
  longPolls: WorkSummary[];
  console: LogLine[];
  work: WorkSummary[];
  /** How many entries did not fit in the lists above. */
  dropped: number;
  /** Whether the page may look different. */
  changed: boolean;
}

export interface SettleRequest {
  timeout: number;
  /** Come back after this long, settled or not. */
  slice?: number | undefined;
  /** Something happened that the page cannot see, such as real input. */
  stirred?: boolean;
}

export type SettleResult = { state: 'settled' } | { state: 'busy' | 'timed-out'; pending: WorkSummary[] };

/** A navigation that got an answer which may not replace the page: a 204, or a download. */
export interface DeadEnd {
  urls: string[];
  certain: boolean;
}

/** What Node asks through WebDriver, when the app is the top page. */
export interface RemoteRequest extends SettleRequest {
  /** False only collects the notes. */
  wait: boolean;
  known: string[];
  deadEnds: DeadEnd[];
  /** A WebDriver command acted this many milliseconds ago. What it changed has a cause that the page cannot see. */
  acted?: number | undefined;
  explain?: boolean;
  coverage?: boolean;
}

export interface RemoteReply {
  result: SettleResult;
  known: string[];
  notes?: Notes | undefined;
  skipped?: WorkSummary[] | undefined;
  coverage: string[];
}

export interface WireError {
  name: string;
  message: string;
  stack: string;
  /** `actual`, `expected` and the like, packed by `shared/values`. */
  fields: Record<string, unknown>;
  cause?: WireError;
}

export type HookName = 'beforeAll' | 'beforeEach' | 'afterEach' | 'afterAll';

export interface Options {
  timeout: number;
  slow: number;
  retries: number;
}

export interface StepNode extends Options {
  id: number;
  title: string;
  body: string;
  pending: boolean;
  only: boolean;
}

export interface SuiteNode extends Options {
  title: string;
  pending: boolean;
  only: boolean;
  bail: boolean;
  hooks: Record<HookName, StepNode[]>;
  tests: StepNode[];
  suites: SuiteNode[];
}

export interface StepRequest {
  id: number;
  retry: number;
  currentTest?:
    | {
        id: number;
        retry: number;
        state?: string | undefined;
        duration?: number | undefined;
        error?: string | undefined;
      }
    | undefined;
}

/** What a step left behind, besides its verdict. */
export interface StepFacts {
  notes?: Notes | undefined;
  /** Work that was still running, and not waited for, when the step failed. */
  skipped?: WorkSummary[] | undefined;
  /** The next step is to see the app mid-flight, so nothing slow may come between them. */
  hurried?: boolean;
  /** Milliseconds spent settling. */
  waited: number;
}

export interface StepResult extends StepFacts, Options {
  error?: WireError | undefined;
  pending: boolean;
  duration: number;
  /** Options that a hook set on the test that follows it. */
  currentTest?: Options | undefined;
}

export interface RunnerOptions extends Options {
  /** What stands ahead of each title in the report. */
  prefix: string;
  grep?: Pattern | undefined;
  invert: boolean;
  bail: boolean;
  forbidOnly: boolean;
}

/** An event of a runner page's own Mocha. */
export type RunnerEvent =
  | { type: 'suite'; title: string }
  | { type: 'suite end' }
  | { type: 'test'; title: string }
  | { type: 'pending'; title: string }
  | { type: 'pass'; title: string; duration: number; slow: number; retry: number }
  | { type: 'fail'; title: string; hook: boolean; duration: number; error: WireError };

export type InputAction =
  | { type: 'pointer'; x: number; y: number; button?: number; press?: 'click' | 'double' | 'down' | 'up' }
  | { type: 'keys'; keys: string[]; hold?: string[]; press?: 'down' | 'up' };

export interface Viewport {
  width: number;
  height: number;
}

export interface LoadRequest extends Options {
  ui: string;
  asyncOnly: boolean;
  /** The globals that a step may add, if leaks are checked. */
  allowedGlobals?: string[] | undefined;
}

/** Calls that Node makes in a page. */
export interface PageCalls {
  load(request: LoadRequest): { files: SuiteNode[]; error?: WireError };
  /** Closes the app and readies storage. False if this page must be loaded again first. */
  prepare(request: { clear: boolean }): boolean;
  open(request: null): StepFacts & { error?: WireError | undefined };
  step(request: StepRequest): StepResult;
  /** Closes the app, and hands over what is left to collect from it. */
  close(request: null): void;
  /** Waits for a runner page to start its Mocha, and counts the tests that would run. */
  count(request: RunnerOptions): { total: number; started: boolean; problems: string[] };
  run(request: null): void;
  deadEnd(request: DeadEnd): void;
}

/** Calls that a page makes in Node. */
export interface NodeCalls {
  /** A sign of life, with the running step's own time-out; 0 is none. */
  alive(request: { timeout: number }): void;
  console(line: LogLine): void;
  input(actions: InputAction[]): void;
  screenshot(request: { name: string }): string;
  viewport(size: Viewport): void;
  /** The app tried to break out of its frame. */
  unframe(request: null): void;
  coverage(request: { json: string }): void;
  event(event: RunnerEvent): void;
  /** A step of a runner page ended. */
  stepEnded(request: StepFacts & { title: string; error?: string | undefined; duration: number }): void;
}

export interface PageConfig {
  /** The app's start page, and the folder that `visit` starts from. Both are paths. */
  startPath: string;
  basePath: string;
  failOnAppError: boolean;
  keepStorage: boolean;
  unframe: boolean;
  /** Whether a person opened the page, through `autowait serve`. */
  serving: boolean;
  /** The Mocha interface of the specs that are served. */
  ui?: string;
}

/** `Symbol.for` key under which the host gives a page its `PageConfig`. */
export const PAGE_KEY = 'autowait.page';

/** `Symbol.for` key under which a bundle of page specs finds the helpers, and leaves a loader for each file. */
export const SPECS_KEY = 'autowait.specs';

/** What `autowait/page` exports. */
export const HELPERS = [
  'S',
  'dialogs',
  'findElement',
  'getText',
  'hold',
  'screenshot',
  'settled',
  'sut',
  'user',
  'visit',
  'wait',
  'withoutWaiting',
] as const;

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
  /** The key of a picture. */
  picture?: string | undefined;
}
