import { probeScript } from '../host/assets.js';
import { real, sleep } from '../process/time.js';
import {
  type LookRequest,
  type LookResult,
  type AbortedNavigation,
  PROBE_KEY,
  type ProbeReply,
  type ProbeRequest,
  type StepFacts,
  type WorkSummary,
} from '../../core/protocol/index.js';
import type { FileTraffic } from './file-state.js';
import type { Settings } from '../settings/types.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { mergeNotes } from '../../core/protocol/notes.js';
import { timedOutMessage } from '../../core/explain/pending.js';

/** The longest that one command stays in the page. */
const SLICE = 1000;
const MARGIN = 2000;

/** The spec may have switched to a frame, and the outermost probe is the one that answers. */
const ASK = `const [request, done] = arguments;
  let responder;
  try {
    for (let view = window; view; view = view === view.parent ? null : view.parent) responder = view[Symbol.for("${PROBE_KEY}")]?.responder ?? responder;
  } catch {}
  if (responder) responder.ask(JSON.parse(request)).then((reply) => done(JSON.stringify(reply)));
  else done(location.href === "about:blank" && opener ? "opening" : "no probe");`;

/** What the settler needs of a browser, whoever started it. */
export interface Driver {
  /** Runs a script that calls its last argument, in the current window. */
  executeAsync(script: string, args: unknown[], timeout: number): Promise<unknown>;
  hasDialog(): Promise<boolean>;
  toFront?(): Promise<void> | undefined;
  /** Throws if `error` means that the page is frozen or the browser gone. */
  check(error: unknown): Promise<void>;
  /** From the host. With none, a navigation that the driver no longer waits for is taken to have led nowhere. */
  abortedNavigations: AbortedNavigation[] | undefined;
  onCoverage(json: string): void;
  traffic?: FileTraffic;
}

/** Waits for the app through WebDriver, where the app is the top page. */
export class Settler {
  /** Whether the page has seen something done to it since the step began. */
  sawAction = false;
  #known: string[] = [];
  #facts: StepFacts = { waited: 0 };
  #guessed: AbortedNavigation[] = [];
  #actedAt: number | undefined;

  constructor(
    private readonly driver: Driver,
    private readonly settings: Settings,
  ) {}

  /** A command that may change the page is about to run. What it changes has a cause that the page cannot see. */
  act(): void {
    this.#actedAt ??= real();
  }

  /** With `begins`, the page takes what comes after for the next step's doing. */
  async settle({ owesFrame = false, begins = false, timeout: left = this.settings.timeout } = {}): Promise<void> {
    const { timeout, loopLimit, replyLimit } = this.settings;
    const began = real();
    let deadline = began + left;
    let pending: WorkSummary[] = [];
    let trouble = '';
    try {
      do {
        const reply = await this.#ask(
          { wait: true, timeout: deadline - real(), slice: SLICE, owesFrame, begins },
          timeout + MARGIN,
        );
        if (reply === 'gone' || (reply === 'opening' && real() - began > replyLimit)) return;
        // WebKit also says this, once, of a page that navigates.
        if (reply === 'closed' && trouble === reply) return;
        trouble = '';
        if (typeof reply === 'string') {
          trouble = reply;
          await sleep(5);
          continue;
        }
        if (reply.result.state === 'settled') return;
        ({ pending } = reply.result);
        if (reply.result.state === 'timed-out') break;
        if (reply.notes?.longPolls.length) deadline = real() + loopLimit;
        this.#guess(pending);
        // Once more after the deadline, so that the page gives up too, and later steps do not wait again.
      } while (real() < deadline + (pending.length > 0 ? SLICE : 0));
    } finally {
      this.#facts.waited += real() - began;
    }
    throw new AutowaitError(
      pending.length > 0
        ? timedOutMessage(pending, timeout)
        : `The app did not settle in ${timeout} ms, because a page did not finish loading (${trouble}). If it is only slow, raise the "timeout" setting.`,
    );
  }

  /** Collects from the page without waiting. */
  async collect(
    what: Pick<ProbeRequest, 'explain' | 'coverage' | 'inspect' | 'verdict'>,
  ): Promise<ProbeReply | undefined> {
    const reply = await this.#ask({ wait: false, timeout: 0, ...what }, 2 * MARGIN);
    return typeof reply === 'string' ? undefined : reply;
  }

  /** Waits for skipped work to change something, but only for as long as one command may take. */
  async look(request: LookRequest): Promise<LookResult> {
    const began = real();
    const reply = await this.#ask(
      { wait: false, timeout: 0, look: { ...request, slice: SLICE } },
      this.settings.timeout + MARGIN,
    );
    this.#facts.waited += real() - began;
    if (typeof reply !== 'string') return reply.look ?? 'nothing';
    // Anything else is a page that went away under the script.
    return reply === 'gone' || request.timeout <= 0 ? 'nothing' : 'changed';
  }

  takeFacts(): StepFacts {
    const facts = this.#facts;
    this.#facts = { waited: 0 };
    return facts;
  }

  #guess(pending: WorkSummary[]): void {
    if (this.driver.abortedNavigations) return;
    for (const { kind, url, age } of pending)
      if (kind === 'navigation' && age > this.settings.loopLimit)
        this.#guessed.push({ urls: url ? [url] : [], certain: true });
  }

  /** Gives the probe's reply, or why there is none. */
  async #ask(request: Omit<ProbeRequest, 'known' | 'abortedNavigations'>, limit: number): Promise<ProbeReply | string> {
    const { driver, settings } = this;
    const stubs = driver.traffic?.news;
    const json = JSON.stringify({
      ...request,
      stubs,
      acted: this.#actedAt === undefined ? undefined : real() - this.#actedAt,
      known: this.#known,
      abortedNavigations: (driver.abortedNavigations ?? this.#guessed).splice(0),
    });
    let answer: unknown;
    try {
      answer = await driver.executeAsync(ASK, [json], limit);
      // A page of another origin, or one from before the testrunner reached its first step.
      if (answer === 'no probe')
        answer = await driver.executeAsync(`${probeScript(settings, false)}${ASK}`, [json], limit);
    } catch (error) {
      const text = `${(error as { code?: string }).code} ${(error as Error).name} ${messageOf(error)}`;
      if (/unexpected alert/i.test(text)) return 'gone';
      if (/no such (window|frame)|window already closed/i.test(text)) return 'closed';
      await driver.check(error);
      // Most likely the page went away under the script.
      return messageOf(error).split('\n')[0] ?? '';
    }
    // A dialog stops the page, and is the spec's to answer.
    if (typeof answer !== 'string') return (await driver.hasDialog()) ? 'gone' : 'the page went away';
    if (!answer.startsWith('{')) return answer === 'no probe' ? 'gone' : answer;
    const reply = JSON.parse(answer) as ProbeReply;
    this.#actedAt = undefined;
    this.#known = reply.known;
    this.#facts.notes = mergeNotes(this.#facts.notes, reply.notes);
    this.#facts.skipped = reply.skipped;
    this.#facts.pending = reply.pending;
    this.sawAction ||= reply.hasActed;
    for (const counters of reply.coverage) driver.onCoverage(counters);
    if (reply.isBehind) await driver.toFront?.();
    driver.traffic?.hear(reply.traffic);
    // A page of another origin starts without them.
    if (!stubs && driver.traffic?.news) await this.collect({ explain: request.explain === true });
    return reply;
  }
}
