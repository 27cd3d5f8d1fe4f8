import {
  type LookRequest,
  type LookResult,
  type Notes,
  OWN_PATH,
  type ProbeReply,
  type ProbeRequest,
  type SettleResult,
  type WorkSummary,
} from '../../../core/protocol/index.js';
import { mergeNotes } from '../../../core/protocol/notes.js';
import { isDrivers } from '../work/call-site.js';
import type { Scope } from './scope.js';
import { handOverTime, takeOverTime, type TimeHandover } from './page-time.js';
import { type TrafficHandover, TrafficReport } from './traffic-report.js';

const HANDOVER = 'autowait.handover';

interface Handover {
  notes?: Notes | undefined;
  traffic?: TrafficHandover | undefined;
  coverage?: string[];
  time?: TimeHandover | undefined;
}

/** How Node asks, through WebDriver, when the app is the top page and no harness stands beside it. */
export class Responder {
  #inherited: Notes | undefined;
  readonly #traffic: TrafficReport;
  /** Where the probe comes late, the app's scripts would find what the last page has left for it. */
  readonly #mayHandOver: boolean;
  #hasSeenStep = false;

  constructor(private readonly scope: Scope) {
    this.#traffic = new TrafficReport(scope.engine);
    this.#mayHandOver = scope.config.hosted || (window === window.top && !document.body);
    this.#takeOver();
    scope.onLeave(() => this.#handOver());
    // The app hears after us that the page is going, and that is when it sends its beacons.
    scope.engine.network.onChange = (): void => {
      if (!scope.isOpen && this.#mayHandOver && !scope.engine.hasTests) this.#handOverLateTraffic();
    };
  }

  async ask(request: ProbeRequest): Promise<ProbeReply> {
    const { engine, ledger } = this.scope;
    ledger.judge.longPolls = new Set(request.known);
    for (const aborted of request.abortedNavigations) engine.navigationAborted(aborted);
    engine.configure(request.setup);
    for (const [key, reply] of request.replies ?? []) engine.network.answer(key, reply);
    ledger.hasOtherTabs = request.hasOtherTabs === true;
    if (request.acted !== undefined) {
      ledger.noteAction(engine.clock.now() - request.acted, true);
      engine.journal.drop('unseen');
    }
    if (request.hasTold) ledger.peers.told();
    if (request.look?.readsState) engine.observer.noteRead(true);
    const result: SettleResult = request.wait ? await engine.settle(request) : { state: 'settled' };
    const { observer } = engine;
    if (request.inspect) observer.inspect();
    const { hasActed } = observer;
    const looked = request.look && (await this.#look(request.look));
    const judged = request.verdict && engine.verdict(request.verdict);
    if (request.explain) engine.sweep();
    const scene = request.explain ? engine.history.describe(request.reads) : undefined;
    if (request.explain || (request.begins && result.state !== 'busy')) engine.history.snapshots?.take();
    if (request.begins && result.state !== 'busy') {
      this.#hasSeenStep = true;
      engine.beginStep();
    }
    if (request.coverage) for (const scope of engine.scopes) scope.collectCoverage();
    const lead = engine.clock.dateShift === undefined ? engine.clock.dateOffset : 0;
    const state = {
      result,
      hasActed,
      lead,
      mayChange: request.inspect === true && engine.mayChange,
      known: [...ledger.judge.longPolls],
      isBehind: engine.takeNewTab(),
      questions: engine.network.questions.splice(0),
      activity: ledger.activity,
      expectsTab: engine.expectsTab,
    };
    engine.expectsTab = false;
    // A reply can be lost with its page, so what there is to tell goes with the next page.
    if (result.state === 'busy' && this.#willHandOver) return { ...state, coverage: [] };
    const skipped = request.explain ? engine.journal.skipped().filter(isApps) : undefined;
    const notes = mergeNotes(this.#inherited, engine.journal.take());
    this.#inherited = undefined;
    return {
      ...state,
      look: looked,
      verdict: judged,
      pending: request.explain ? engine.journal.pending().filter(isApps) : undefined,
      notes,
      skipped,
      scene,
      coverage: engine.coverage.splice(0),
      traffic: await this.#traffic.take(result.state !== 'busy'),
    };
  }

  get #willHandOver(): boolean {
    const { navigations } = this.scope.engine;
    return (
      this.#mayHandOver &&
      navigations.isLeaving(window) &&
      navigations.lastUrl?.startsWith(`${location.origin}/`) === true
    );
  }

  #look(request: LookRequest): Promise<LookResult> | LookResult {
    const { engine } = this.scope;
    // The page that the step read has navigated since.
    return this.#hasSeenStep ? engine.look(request) : 'changed';
  }

  /** The next page's probe takes this out of storage before the app's first script can see it. */
  #handOver(): void {
    const { engine } = this.scope;
    if (engine.hasTests) return;
    // Our own page stands between two files, and what the first has left is not for the second.
    const endsFile = location.pathname.startsWith(OWN_PATH) && !location.search;
    if (endsFile) this.#traffic.handOver();
    // Most likely a command ended this page, and a page of another origin may be the one to hear of it.
    engine.journal.drop('unseen');
    for (const scope of engine.scopes) scope.collectCoverage();
    const notes = mergeNotes(this.#inherited, engine.journal.take());
    const traffic = this.#traffic.handOver();
    const time = endsFile ? undefined : handOverTime(engine);
    if (!this.#mayHandOver || (!notes && !traffic && !time && engine.coverage.length === 0)) return;
    const handover: Handover = { notes, traffic, time, coverage: engine.coverage.splice(0) };
    withStorage((storage) => storage.setItem(HANDOVER, JSON.stringify(handover)));
  }

  #handOverLateTraffic(): void {
    withStorage((storage) => {
      const handover = JSON.parse(storage.getItem(HANDOVER) ?? '{}') as Handover;
      this.#traffic.takeOver(handover.traffic);
      storage.setItem(HANDOVER, JSON.stringify({ ...handover, traffic: this.#traffic.handOver() }));
    });
  }

  #takeOver(): void {
    withStorage((storage) => {
      const { notes, traffic, time, coverage = [] } = JSON.parse(storage.getItem(HANDOVER) ?? '{}') as Handover;
      storage.removeItem(HANDOVER);
      this.#inherited = notes;
      this.#traffic.takeOver(traffic);
      if (time) takeOverTime(this.scope.engine, time);
      this.scope.engine.coverage.push(...coverage);
    });
  }
}

function isApps({ kind, stack }: WorkSummary): boolean {
  return kind !== 'timer' || !isDrivers(stack);
}

function withStorage(use: (storage: Storage) => void): void {
  try {
    use(sessionStorage);
  } catch {
    // A sandboxed page has no storage, and a full one takes no more. Waiting does not depend on it.
  }
}
