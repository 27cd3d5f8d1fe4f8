import type { Child } from '../process/child.js';
import { notice } from '../process/notice.js';
import { type Explain, Reports, type StepRecord } from '../report/reports.js';
import type { BrowserName, Settings } from '../settings/types.js';
import { shareSeed } from '../settings/values.js';
import { startApp } from './app-server.js';
import { Session } from './session.js';

/** What a process has started. It lasts over the runs of `--watch`, and over the files of a parallel worker. */
export class Project {
  readonly #sessions = new Map<BrowserName, Session>();
  #reports: Reports | undefined;
  #starting: Promise<void> | undefined;
  #server: Child | undefined;

  constructor(
    readonly settings: Settings,
    private readonly isWorker: boolean,
  ) {}

  /** Those of the current run. */
  get reports(): Reports {
    this.#reports ??= new Reports(this.settings, this.isWorker);
    return this.#reports;
  }

  session(name: BrowserName): Session {
    if (!this.#sessions.has(name)) this.#sessions.set(name, new Session(name, this.settings));
    return this.#sessions.get(name) as Session;
  }

  /** Readies what all browsers and workers share. */
  start(): Promise<void> {
    void this.reports;
    this.#starting ??= this.isWorker ? Promise.resolve() : this.#startShared();
    return this.#starting;
  }

  /** Reports a step of `session`. */
  report(
    session: Session | undefined,
    record: Omit<StepRecord, 'faults' | 'browser' | 'browserName' | 'reach'>,
  ): Promise<Explain> {
    const server = this.#server;
    const failed = record.error !== undefined;
    const faults = failed ? (session?.faults() ?? []) : [];
    if (failed && server?.ending && server.ending !== 'exited with code 0')
      faults.unshift(`The app's server (${this.settings.start}) ${server.ending}.${server.lastOutput}`);
    return this.reports.step({
      faults,
      reach: session?.reach,
      browser: session?.browser,
      browserName: session?.name ?? '',
      ...record,
    });
  }

  /** Whether the app's server is one that we have started. */
  get ownsServer(): boolean {
    return this.#server !== undefined;
  }

  async restartServer(): Promise<void> {
    if (!this.#server) return;
    await this.#server.stop();
    this.#server = await startApp(this.settings);
  }

  async finishRun(): Promise<void> {
    const reports = this.#reports;
    this.#reports = undefined;
    // The next run tries again what failed to start in this one.
    if (!this.isWorker && (!this.#server || this.#server.ending)) this.#starting = undefined;
    for (const session of this.#sessions.values()) if (!session.browser && !this.isWorker) await session.dropBrowser();
    // The app's server may have forgotten them by the next run.
    if (!this.isWorker) for (const { logins } of this.#sessions.values()) logins.clear();
    await reports?.finish();
  }

  async stop(): Promise<void> {
    await Promise.all([...[...this.#sessions.values()].map((session) => session.stop()), this.#server?.stop()]);
  }

  async #startShared(): Promise<void> {
    const { jitter } = this.settings;
    if (jitter !== undefined) {
      shareSeed();
      notice(`Jitter is on, with the seed ${jitter}. To repeat its delays: --autowait-jitter=${jitter}`);
    }
    this.#server = (await startApp(this.settings)) ?? this.#server;
  }
}
