import type { Scene } from './history.js';
import type { AbortedNavigation, Notes, SettleRequest, SettleResult, WorkSummary } from './probe.js';
import type { Expectation, LookRequest, LookResult, Verdict } from './second-look.js';
import type { PageSetup, Stub, StubQuestion, Traffic } from './traffic.js';

/** What Node asks through WebDriver, when the app is the top page. */
export interface ProbeRequest extends SettleRequest {
  /** False only collects the notes. */
  wait: boolean;
  known: string[];
  abortedNavigations: AbortedNavigation[];
  setup?: PageSetup | undefined;
  /** A WebDriver command acted this many milliseconds ago. What it changed has a cause that the page cannot see. */
  acted?: number | undefined;
  /** The next step, or the next run of this one, begins after this settle. */
  begins?: boolean;
  look?: LookRequest;
  verdict?: Expectation;
  /** The spec has talked to something from Node, which may be the app's server. */
  hasTold?: boolean;
  /** Asks whether the step's scripts have changed anything. */
  inspect?: boolean;
  explain?: boolean;
  /** With `explain`: the selectors that the step has given the driver. */
  reads?: string[];
  coverage?: boolean;
  replies?: Array<[key: string, reply: Stub | null]>;
  /** Another tab is open, whose doings a server may push to this one. */
  hasOtherTabs?: boolean;
}

export interface ProbeReply {
  result: SettleResult;
  known: string[];
  notes?: Notes | undefined;
  skipped?: WorkSummary[] | undefined;
  pending?: WorkSummary[] | undefined;
  scene?: Scene | undefined;
  hasActed: boolean;
  mayChange: boolean;
  /** How far jumps have moved the date, unless the spec has taken the clock over. */
  lead: number;
  /** Another tab may have come in front of this one. */
  isBehind: boolean;
  /** The page has asked for a new tab. */
  expectsTab: boolean;
  look?: LookResult | undefined;
  verdict?: Verdict | undefined;
  coverage: string[];
  traffic?: Traffic;
  questions: StubQuestion[];
  /** It changes whenever the page does something that is waited for. */
  activity: number;
}
