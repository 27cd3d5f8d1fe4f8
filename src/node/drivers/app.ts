import type { Browser as WebdriverioBrowser } from 'webdriverio';
import type { RemoteLooks } from './looks.js';
import type { FileTraffic } from './file-state.js';
import type { Settler } from './settler.js';
import type { StepRecord } from '../report/reports.js';

/** The app as Node specs reach it: in a browser of ours, the WebdriverIO testrunner's, or one that is attached. */
export interface NodeApp {
  readonly settler: Settler;
  /** Absent where no step runs twice. */
  readonly looks?: RemoteLooks | undefined;
  readonly traffic?: FileTraffic;
  /** Set once `connect` has finished. */
  readonly browser: WebdriverioBrowser | undefined;
  /** Whether there is a page to wait for. */
  readonly isOpen: boolean;
  /** How much longer than a settle the spec lets one of its commands take. */
  readonly allowance?: number;
  connect(): Promise<WebdriverioBrowser>;
  /** Opens the start page, once for each file. Unless `required`, an app that is not up yet is left for later. */
  open(required: boolean): Promise<void>;
  urlOf(path: string): string;
  screenshot(name: string): Promise<string>;
  /** Throws if `error` means that the page is frozen or the browser gone. */
  check(error: unknown): Promise<void>;
  report(
    record: Pick<StepRecord, 'title' | 'suite' | 'file' | 'duration' | 'error'>,
    facts: ReturnType<Settler['takeFacts']>,
  ): Promise<string>;
}
