import { real, sleep } from '../process/time.js';
import {
  GRACE,
  type LookRequest,
  type LookResult,
  type AbortedNavigation,
  PROBE_KEY,
  type ProbeReply,
  type ProbeRequest,
  type StepFacts,
  type WorkSummary,
} from '../../core/protocol/index.js';
import type { FileState } from './file-state.js';
import type { Settings } from '../settings/types.js';
import { AutowaitError, PageError } from '../../core/text/errors.js';
import { DIALOG_ADVICE } from '../../helpers/page/call.js';
import { answerStub } from '../../helpers/network.js';
import type { OtherTabs } from '../../helpers/page/other-tabs.js';
import { emptyNotes, mergeNotes } from '../../core/protocol/notes.js';
import { timedOutMessage } from '../../core/explain/pending.js';

/** The longest that one command stays in the page. */
const SLICE = 1000;
/** The same, where the page is not expected to settle. */
const SHORT_SLICE = 100;
export const MARGIN = 2000;

/** A driver can run a script in a page whose own are turned off, but no timer or listener is ever called there. */
export const HAS_NO_SCRIPTS = 'matchMedia("(scripting: none)").matches';

/** The spec may have switched to a frame, and the outermost probe is the one that answers. */
const ASK = `const [request, done] = arguments;
  if (${HAS_NO_SCRIPTS}) return done("no scripts");
  let responder;
  try {
    for (let view = window; view; view = view === view.parent ? null : view.parent) responder = view[Symbol.for("${PROBE_KEY}")]?.responder ?? responder;
  } catch {}
  if (responder) responder.ask(JSON.parse(request)).then((reply) => done(JSON.stringify(reply)));
  else done(location.href === "about:blank" && opener ? "opening" : "no probe");`;

/** What the settler needs of the app. */
export interface ProbeAccess {
  readonly settings: Settings;
  readonly state: FileState;
  readonly tabs: OtherTabs;
  /** For a page that has none. */
  readonly probeScript: string;
  /** Those that the host or the driver has told of, and the page has yet to hear of. */
  readonly abortedNavigations: AbortedNavigation[];
  /** Without a host, a navigation that the driver no longer waits for is taken to have led nowhere. */
  readonly isHosted: boolean;
  /** The URLs of the requests that only the suite can end. */
  readonly heldRequests: string[];
  /** Gives the script's text, or fails with a `PageError`. */
  evaluate(script: string, json: string, timeout: number): Promise<string>;
  onReply(reply: ProbeReply): Promise<void> | undefined;
}

/** Waits for the app through a driver, where the app is the top page. */
export class Settler {
  /** How far time has jumped in all pages. */
  jumped = 0;
  /** The spec has talked to something from Node, and the page has yet to hear of it. */
  hasTold = false;
  /** When the last wait ended. */
  endedAt = 0;
  /** Whether the page is itself another tab. */
  hasOtherTabs = false;
  /** It changes whenever the page has done something that is waited for. */
  activity = 0;
  #newTab = { hasOpened: false, isExpected: false };
  #replies: NonNullable<ProbeRequest['replies']> = [];
  #known: string[] = [];
  #facts: StepFacts = { waited: 0 };
  #actedAt: number | undefined;

  constructor(private readonly app: ProbeAccess) {}

  /** A command that may change the page is about to run. What it changes has a cause that the page cannot see. */
  act(): void {
    this.#actedAt ??= real();
  }

  /** With `begins`, the page takes what comes after for the next step's doing. */
  async settle(options: { owesFrame?: boolean; begins?: boolean; timeout?: number } = {}): Promise<void> {
    await this.#settlePage(options);
    const newTab = this.#newTab;
    this.#newTab = { hasOpened: false, isExpected: false };
    await this.app.tabs.settle({
      ...newTab,
      pause: () => sleep(this.app.settings.replyGap),
      settle: () => this.#settlePage({ ...options, owesFrame: false }).then(() => this.activity),
      note: (list, text) => {
        (this.#facts.notes ??= emptyNotes())[list].push(text);
      },
    });
  }

  async #settlePage({
    owesFrame = false,
    begins = false,
    timeout: left = this.app.settings.timeout,
  } = {}): Promise<void> {
    const { timeout, loopLimit, replyLimit } = this.app.settings;
    const began = real();
    let deadline = began + left;
    let pending: WorkSummary[] = [];
    let obstacle = '';
    try {
      do {
        const held = this.app.heldRequests;
        const reply = await this.#ask(
          { wait: true, timeout: deadline - real(), slice: held.length > 0 ? SHORT_SLICE : SLICE, owesFrame, begins },
          timeout + MARGIN,
        );
        if (reply === 'gone' || (reply === 'opening' && real() - began > replyLimit)) return;
        // WebKit also says this, once, of a page that navigates.
        if (reply === 'closed' && obstacle === reply) return;
        obstacle = '';
        if (typeof reply === 'string') {
          obstacle = reply;
          await sleep(5);
          continue;
        }
        if (reply.result.state === 'settled') return;
        deadline -= reply.notes?.jumped ?? 0;
        ({ pending } = reply.result);
        if (pending.length > 0 && pending.every(({ url = '' }) => held.includes(url))) return;
        if (reply.result.state === 'timed-out') break;
        if (reply.notes?.longPolls.length) deadline = real() + loopLimit;
        this.#guess(pending);
        // Once more after the deadline, so that the page gives up too, and later steps do not wait again.
      } while (real() < deadline + (pending.length > 0 ? GRACE * loopLimit + SLICE : 0));
    } finally {
      this.endedAt = real();
      this.#facts.waited += this.endedAt - began;
    }
    throw new AutowaitError(
      pending.length > 0
        ? timedOutMessage(pending, timeout)
        : `The app did not settle in ${timeout} ms, because a page did not finish loading (${obstacle}). If it is only slow, raise the "timeout" setting.`,
    );
  }

  /** Collects from the page without waiting. */
  async collect(
    what: Pick<ProbeRequest, 'explain' | 'reads' | 'coverage' | 'inspect' | 'verdict'>,
  ): Promise<ProbeReply | undefined> {
    const reply = await this.#ask({ wait: false, timeout: 0, ...what }, 2 * MARGIN);
    return typeof reply === 'string' ? undefined : reply;
  }

  /** Waits for skipped work to change something, but only for as long as one command may take. */
  async look(request: LookRequest): Promise<LookResult> {
    const began = real();
    const reply = await this.#ask(
      { wait: false, timeout: 0, look: { ...request, slice: SLICE } },
      this.app.settings.timeout + MARGIN,
    );
    this.#facts.waited += real() - began;
    if (typeof reply !== 'string') return reply.look ?? 'nothing';
    // Anything else is a page that went away under the script.
    return reply === 'gone' || request.timeout <= 0 ? 'nothing' : 'changed';
  }

  /** What has been skipped so far is no step's doing. */
  forgetSkips(): void {
    this.#facts.notes?.skips.splice(0);
  }

  takeFacts(): StepFacts {
    const facts = this.#facts;
    this.#facts = { waited: 0 };
    return facts;
  }

  #guess(pending: WorkSummary[]): void {
    if (this.app.isHosted) return;
    for (const { kind, url, age } of pending)
      if (kind === 'navigation' && age > this.app.settings.loopLimit)
        this.app.abortedNavigations.push({ urls: url ? [url] : [], certain: true });
  }

  /** Gives the probe's reply, or why there is none. */
  async #ask(request: Omit<ProbeRequest, 'known' | 'abortedNavigations'>, limit: number): Promise<ProbeReply | string> {
    const { app } = this;
    const setup = app.state.unsent;
    const json = JSON.stringify({
      ...request,
      setup,
      acted: this.#actedAt === undefined ? undefined : real() - this.#actedAt,
      known: this.#known,
      hasTold: this.hasTold,
      hasOtherTabs: this.hasOtherTabs || app.tabs.isUsed,
      replies: this.#replies.splice(0),
      abortedNavigations: app.abortedNavigations.splice(0),
    });
    let answer: string;
    try {
      answer = await app.evaluate(ASK, json, limit);
      // A page of another origin, or one from before the testrunner reached its first step.
      if (answer === 'no probe') answer = await app.evaluate(app.probeScript + ASK, json, limit);
    } catch (error) {
      if (!(error instanceof PageError)) throw error;
      if (request.explain && error.code === 'dialog')
        (this.#facts.notes ??= emptyNotes()).hints.push(`A dialog is open. ${DIALOG_ADVICE}`);
      // A dialog or a held navigation stops the page, and is the spec's to answer.
      if (error.code === 'dialog' || error.code === 'not-ready') return 'gone';
      return error.code === 'closed' ? 'closed' : error.message;
    }
    if (!answer.startsWith('{')) return answer === 'no probe' || answer === 'no scripts' ? 'gone' : answer;
    const reply = JSON.parse(answer) as ProbeReply;
    this.#actedAt = undefined;
    this.#known = reply.known;
    this.hasTold = false;
    this.activity = reply.activity;
    this.#newTab.hasOpened ||= reply.isBehind;
    // With a host, the page itself waits until that has heard from the tab.
    this.#newTab.isExpected ||= reply.expectsTab && !app.isHosted;
    for (const question of reply.questions)
      void answerStub(question).then((stub) => this.#replies.push([question.key, stub]));
    this.jumped += reply.notes?.jumped ?? 0;
    this.#facts.notes = mergeNotes(this.#facts.notes, reply.notes);
    this.#facts.skipped = reply.skipped;
    this.#facts.pending = reply.pending;
    this.#facts.scene = reply.scene;
    if (reply.traffic) app.state.hear(reply.traffic);
    await app.onReply(reply);
    // A page of another origin starts without it.
    if (!setup && reply.traffic && app.state.unsent) await this.collect({ explain: request.explain === true });
    return reply;
  }
}
