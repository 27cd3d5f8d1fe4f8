/** What the probe is told, and what it tells. Everything here survives JSON. */
import type { Action, ResponseFacts } from './history.js';
import type { HostedFile, PageSetup } from './traffic.js';

/** The host answers this path itself, on the app's origin. */
export const OWN_PATH = '/__autowait__/';

/** `Symbol.for` key of the probe on each window that it watches. */
export const PROBE_KEY = 'autowait.probe';

/** A report-only policy that the host adds to each page, so that the probe hears of every script's fetch. */
export const IMPORT_POLICY = "script-src-elem 'unsafe-inline' blob: data: autowait:";

/** How long a new tab may take to appear. */
export const TAB_OPENING = 1000;

/** A clock that starts just before `timeout` fails no step: it gets this many times `loopLimit` to show what it is. */
export const GRACE = 3;

/** A pattern is a regular expression's source and flags. */
export type Pattern = [source: string, flags: string];

export interface Rule {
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
  ignore: Rule[];
  waitFor: Rule[];
  secondLook: boolean | 'strict';
  fastForward: boolean;
  /** Whether the host puts the probe into each document that it serves. */
  hosted: boolean;
  /** Whether the page's origin has only files behind it, and no server that keeps time. */
  isStatic: boolean;
  /** Whether to keep every piece of work, for the timeline or a hunt. */
  timeline: boolean;
  coverage: boolean;
  /** Whether the host may keep answers back, and must hear when to let them go. */
  hasLateAnswers?: boolean;
  /** Whether Node hears of the files that the browser downloads: from the host, or from the driver. */
  hearsOfDownloads: boolean;
  setup?: PageSetup | undefined;
  jitter?: { seed: number; max: number };
}

export const DEFAULT_PROBE_CONFIG: ProbeConfig = {
  ...DEFAULT_LIMITS,
  wait: true,
  ignore: [],
  waitFor: [],
  secondLook: true,
  fastForward: true,
  isStatic: false,
  hosted: false,
  hearsOfDownloads: false,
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
  | 'held'
  | 'ignored'
  | 'long-animation'
  | 'long-poll'
  | 'long-timer'
  | 'loop'
  | 'no-reply'
  | 'other-origin'
  | 'overlapped'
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
  skipped?: Reason | undefined;
  stack: string;
  delay?: number | undefined;
  /** Whether it has started itself again. */
  repeats?: boolean | undefined;
  /** For "ignore" or "waitFor": the narrowest rule that matches it. */
  rule?: string | undefined;
  /** The action that set it off. */
  action?: string | undefined;
  /** Whether it has changed the page, or started other work. */
  hasEffect?: boolean | undefined;
  /** For the timeline. */
  response?: ResponseFacts | undefined;
}

/** For how long the work of one call site held up a step. */
export interface Cost {
  work: WorkSummary;
  milliseconds: number;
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
  /** Work that the page left behind as it navigated, each with its stack. */
  cutOff: string[];
  /** The selectors of jQuery actions that found nothing to act on. */
  missed: string[];
  /** The errors and warnings that the page has shown. */
  messages: string[];
  /** Sentences that may explain a failure of this step. */
  hints: string[];
  actions: Action[];
  /** The `start` of each piece of work that the step has set off, and that is not waited for. */
  skips: number[];
  /** What was typed into password fields. No report may show it. */
  secrets: string[];
  /** For the timeline. */
  snapshots: Array<[key: string, json: string]>;
  longPolls: WorkSummary[];
  costs: Cost[];
  console: LogLine[];
  work: WorkSummary[];
  /** How many entries did not fit in the lists above. */
  dropped: number;
  /** How many milliseconds fast-forward has jumped. */
  jumped: number;
}

export interface SettleRequest {
  timeout: number;
  /** Come back after this long, settled or not. */
  slice?: number | undefined;
  /** Something happened that the page cannot see, such as real input. */
  owesFrame?: boolean;
  /** A hook comes next that may call off what a test has left in the tests' own window, so that is not waited for. */
  beforeTeardown?: boolean;
}

export type SettleResult = { state: 'settled' } | { state: 'busy' | 'timed-out'; pending: WorkSummary[] };

/** A navigation that got an answer which may not replace the page: a 204, or a download. */
export interface AbortedNavigation {
  urls: string[];
  certain: boolean;
  /** It concerns only a link with a `download` attribute, if one has asked. */
  isLink?: boolean;
  /** `urls` has only the last of its redirects. */
  lacksRedirects?: boolean;
  /** News only for a page that has opened a tab: the request brings a page after all. */
  isPage?: true;
  file?: HostedFile | undefined;
}
