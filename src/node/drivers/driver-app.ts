import type { Browser as WebdriverioBrowser } from 'webdriverio';
import {
  type AbortedNavigation,
  type Emulation,
  INJECTED_KEY,
  type InjectedCall,
  type InputAction,
  type PageSetup,
  PROBE_KEY,
  type ProbeReply,
  type SavedDownload,
  type StepFacts,
  type TabRequest,
  type Viewport,
} from '../../core/protocol/index.js';
import type { Step } from '../../core/steps/step.js';
import { AutowaitError, hasCode, messageOf, PageError } from '../../core/text/errors.js';
import { DIALOG_ADVICE } from '../../helpers/page/call.js';
import { fetchUrl } from '../../helpers/page/fetch-url.js';
import { OtherTabs } from '../../helpers/page/other-tabs.js';
import { fromAnswer, type PageFunction } from '../../helpers/page/page-function.js';
import type { Page } from '../../helpers/page/page.js';
import { type Driver, failureOf } from '../browsers/driver.js';
import { built, probeScript } from '../host/assets.js';
import { within } from '../process/time.js';
import type { Explain, StepRecord } from '../report/reports.js';
import { save, screenshotPath } from '../report/screenshots.js';
import type { Project } from '../session/project.js';
import { fileAt } from '../session/uploads.js';
import type { Settings } from '../settings/types.js';
import { unwrapped } from './commands.js';
import { FileState } from './file-state.js';
import { RemoteLooks } from './looks.js';
import { installSpecDate } from './spec-date.js';
import { HAS_NO_SCRIPTS, MARGIN, type ProbeAccess, Settler } from './settler.js';

const LONGEST_TIMER = 2 ** 31 - 1;
const LATE = Symbol('late');

const NO_SCRIPTS =
  "The page's scripts are turned off, and autowait's helpers need them. Use the driver's own commands in this page.";

const CALL = `const [json, done] = arguments;
  if (${HAS_NO_SCRIPTS}) return done("no scripts");
  const answer = window[Symbol.for("${INJECTED_KEY}")];
  if (answer) answer(json).then(done);
  else done(window[Symbol.for("${PROBE_KEY}")] ? "no helpers" : "no probe");`;

export type StepSummary = Pick<StepRecord, 'title' | 'suite' | 'file' | 'duration' | 'error' | 'stack'>;

/** The app as a driver's top page: in a browser of ours, in the WebdriverIO testrunner's, or in one that is attached. */
export abstract class DriverApp implements Page, ProbeAccess {
  readonly isRemote = true;
  readonly isIdle = false;
  readonly settler = new Settler(this);
  readonly tabs = new OtherTabs((request) => this.asOurs(() => this.askTabs(request)));
  readonly looks = new RemoteLooks(this.settler);
  readonly state = new FileState(
    (setup) => this.publish(setup),
    (file) => this.readDownload(file),
  );
  /** Whether a step that has only read may run twice. */
  abstract readonly hasSecondLook: boolean;
  abstract readonly abortedNavigations: AbortedNavigation[];
  abstract readonly isHosted: boolean;
  /** Whether there is a page to wait for. */
  abstract readonly isOpen: boolean;
  /** Set once `connect` has finished. */
  abstract readonly browser: WebdriverioBrowser | undefined;
  /** Until the page has the latest set-up, which the spec's next command must not overtake. */
  configuring: Promise<unknown> | undefined;
  /** Whether this file has read `seen`, which a wait must then keep fresh. */
  isSeenRead = false;
  /** How far jumps have moved the page's date. */
  lead = 0;
  /** The selectors by which the running step has last found elements through WebdriverIO. */
  readonly reads: string[] = [];
  protected readonly undos: Array<() => unknown> = [];
  protected abstract readonly driver: Driver;
  protected abstract readonly project: Project;

  abstract connect(): Promise<WebdriverioBrowser>;
  /** Readies the app for the running file. Unless `required`, an app that is not up yet is left for later. */
  abstract open(required: boolean): Promise<void>;
  abstract urlOf(path?: string): string;
  /** Throws if `error` means that the page is frozen or the browser gone. */
  abstract check(error: unknown): Promise<void>;
  abstract report(step: StepSummary, facts: StepFacts): Promise<Explain>;
  /** Has each later page start with this set-up. */
  protected abstract publish(setup: PageSetup): void;
  protected abstract askTabs(request: TabRequest): Promise<unknown>;

  get settings(): Settings {
    return this.project.settings;
  }

  get probeScript(): string {
    return probeScript(this.settings);
  }

  get setup(): PageSetup {
    return this.state.setup;
  }

  get seen(): Page['seen'] {
    this.isSeenRead = true;
    return this.state;
  }

  get heldRequests(): string[] {
    return [];
  }

  /** How much longer than a settle the spec lets one of its commands take. */
  protected get allowance(): number {
    return 0;
  }

  async run<Args extends unknown[], Result>(
    { name }: PageFunction<Args, Result>,
    ...args: Args
  ): Promise<Awaited<Result>> {
    return (await this.call({ name, args })) as Awaited<Result>;
  }

  /** The page gets the helpers' code at the first call. */
  async call(call: InjectedCall): Promise<unknown> {
    await this.configuring;
    const ask = (first: string): Promise<string> =>
      this.evaluate(first + CALL, JSON.stringify(call), this.settings.timeout + MARGIN);
    let answer = await ask('');
    if (answer === 'no scripts') throw new AutowaitError(NO_SCRIPTS);
    if (!answer.startsWith('{'))
      answer = await ask((answer === 'no probe' ? this.probeScript : '') + built('injected'));
    return fromAnswer(JSON.parse(answer));
  }

  async evaluate(script: string, json: string, timeout: number): Promise<string> {
    try {
      const answer = await this.runScript(script, json, timeout);
      if (typeof answer === 'string') return answer;
    } catch (error) {
      if (error instanceof AutowaitError) throw error;
      const failure = failureOf(error);
      if (failure === 'dialog') throw new PageError('dialog', 'a dialog is open');
      if (failure === 'closed' || !this.driver.isOpen) throw new PageError('closed', 'its window is closed');
      await this.check(error);
      throw new PageError('interrupted', messageOf(error).split('\n')[0] ?? '');
    }
    if (await unwrapped(() => this.driver.hasDialog())) throw new PageError('dialog', 'a dialog is open');
    throw new PageError('interrupted', 'the page went away');
  }

  input(actions: InputAction[]): Promise<void> {
    return this.command(() => this.driver.input(actions));
  }

  upload(paths: string[]): Promise<void> {
    return this.command(() => this.driver.upload(paths.map(fileAt)));
  }

  navigate(url: string): Promise<void> {
    return this.command(() => this.driver.navigate(url, this.settings.timeout));
  }

  async resize(size: Viewport): Promise<void> {
    this.onFileEnd(await this.command(() => this.driver.resize(size)));
  }

  async emulate(changes: Emulation): Promise<void> {
    this.onFileEnd(await this.command(() => this.driver.emulate(changes)));
  }

  async screenshot(name: string): Promise<string> {
    const path = screenshotPath(name);
    return save(path, await unwrapped(() => this.driver.screenshot()));
  }

  configure(changes: Partial<PageSetup>): Promise<void> {
    this.state.configure(changes);
    const sent = this.open(true).then(async () => void (await this.settler.collect({})));
    this.delayCommands(sent);
    return Promise.all([sent, this.configuring]).then(() => undefined);
  }

  onFileEnd(undo: () => unknown): void {
    this.undos.push(undo);
  }

  settle(options?: { owesFrame?: boolean }): Promise<void> {
    return this.settler.settle(options);
  }

  /** What may explain a step's failure, beside what the page tells. */
  hintsFor(_step: Step): string[] {
    return this.state.unmatched ? [this.state.unmatched] : [];
  }

  noteAction(): void {
    this.looks.note('action');
    this.settler.act();
  }

  noteRead(isState = false): void {
    this.looks.note('read');
    if (isState) this.looks.note('state');
  }

  noteIo(): void {
    this.looks.note('action');
    this.settler.hasTold = true;
  }

  onReply({ hasActed, coverage, lead }: ProbeReply): Promise<void> | undefined {
    this.lead = lead;
    if (lead > 0) installSpecDate();
    if (hasActed) this.looks.note('change');
    for (const counters of coverage) this.project.reports.coverage?.add(counters);
    return undefined;
  }

  /** A frozen page can keep a command from ever coming back. */
  async guard<T>(command: Promise<T>, onLate = (): Promise<void> => this.check(new Error('late'))): Promise<T> {
    try {
      for (;;) {
        const limit = Math.min(this.settings.timeout + this.allowance + MARGIN, LONGEST_TIMER);
        const result = await within<T | typeof LATE>(limit, command, () => LATE);
        if (result !== LATE) return result;
        await onLate();
      }
    } catch (error) {
      await this.check(error);
      throw error;
    }
  }

  /** Runs commands of ours, with no waiting after them. */
  protected asOurs<T>(work: () => Promise<T>): Promise<T> {
    return unwrapped(work);
  }

  protected runScript(script: string, json: string, timeout: number): Promise<unknown> {
    return this.asOurs(() => this.driver.evaluate(script, [json], timeout));
  }

  protected delayCommands(work: Promise<unknown>): void {
    // Whoever started it hears of its failure.
    const all = Promise.allSettled([this.configuring, work]).then(() => {
      if (this.configuring === all) this.configuring = undefined;
      return undefined;
    });
    this.configuring = all;
  }

  protected async endFile(kept?: PageSetup): Promise<void> {
    this.state.clear(kept);
    this.tabs.endFile();
    this.isSeenRead = false;
    this.lead = 0;
    for (const undo of this.undos.splice(0).toReversed()) await undo();
  }

  protected async readDownload({ url = '' }: SavedDownload): Promise<Uint8Array> {
    if (url.startsWith('data:')) return new Uint8Array(await (await fetch(url)).arrayBuffer());
    const base64 = await this.run(fetchUrl, url).catch((error: unknown) => {
      throw new AutowaitError(`Could not read the download ${url}: ${messageOf(error)}.`);
    });
    return Buffer.from(base64, 'base64');
  }

  /** Runs a helper's command, which a dialog may hold up for ever. */
  protected async command<T>(work: () => Promise<T>): Promise<T> {
    await this.configuring;
    const ping = async (): Promise<void> => {
      await this.evaluate('arguments[1]("")', '', this.settings.timeout).catch((error: unknown) => {
        if (hasCode(error, 'dialog')) throw new AutowaitError(`A dialog is open. ${DIALOG_ADVICE}`);
        if (!hasCode(error, 'interrupted')) throw error;
      });
    };
    return this.guard(this.asOurs(work), ping);
  }
}
