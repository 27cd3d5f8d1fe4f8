import type { Scope } from '../engine/scope.js';
import { stretch } from '../rules/lag.js';
import { endOfReply, isOwnRequest } from '../rules/replies.js';
import { endpoint } from '../work/call-site.js';
import type { Work, WorkSpec } from '../work/work.js';

const MAX_QUESTIONS = 50;

/**
 * The messages between the page and something that it cannot see into: a socket, a worker, a port.
 * Nothing says which message answers which, so a message is the answer to the oldest open question.
 */
export class ReplyTracker {
  /** What all of its work has in common. */
  readonly #spec: WorkSpec;
  #questions: Work[] = [];
  /** The last answered question, while more of its answer may follow. */
  #lingering: Work | undefined;
  #unasked: Work | undefined;
  #unaskedAt = -Infinity;
  /** When either side last spoke, and whether a step has. */
  #spokeAt = -Infinity;
  #startedByStep = false;

  constructor(
    private readonly scope: Scope,
    label: string,
    url?: string,
    /** A server may push the result of any request down its connection. */
    private readonly isServer = false,
  ) {
    this.#spec = { kind: 'reply', label, url, key: url ? endpoint(url) : label };
  }

  /** `greeting` is for what a peer may say by itself as it starts: it gets only `waitLimit` to do so. */
  ask(waitLimit = this.scope.config.replyLimit, greeting = false): void {
    const { scope } = this;
    // Those that were given up on must not swallow the answer to this one.
    for (const old of this.#questions) if (old.skipped === 'no-reply' || old.spec.untraced) scope.ledger.end(old);
    this.#questions = this.#questions.filter((work) => work.realEnd === undefined);
    const oldest = this.#questions.length >= MAX_QUESTIONS && this.#questions.shift();
    if (oldest) scope.ledger.end(oldest);
    const work: Work = scope.start({
      ...this.#spec,
      untraced: greeting,
      waitLimit: [waitLimit, 'no-reply'],
      over: () =>
        greeting &&
        !(work.forced && work.startedByStep) &&
        scope.engine.clock.now() >= work.start + stretch(waitLimit, work.lag, scope.config),
    });
    this.#questions.push(work);
    this.#spokeAt = work.start;
    this.#startedByStep ||= work.startedByStep && !work.skipped;
    const source = this.#unaskedSource();
    // What comes next may be more of the answer.
    source.rootStart = Math.max(source.rootStart, work.rootStart);
  }

  hear(event: Event): void {
    const { ledger, engine, config } = this.scope;
    const now = engine.clock.now();
    this.#questions = this.#questions.filter((work) => work.realEnd === undefined);
    const lingering = this.#lingering?.realEnd === undefined ? this.#lingering : undefined;
    const work = this.#questions.shift() ?? lingering;
    this.#spokeAt = now;
    const heard = work ?? this.#unaskedSource();
    // What a server pushes while it works on a step's request may be a part of its answer.
    heard.isAwaited = ledger.hasOtherTabs || (this.isServer && [...ledger.pending].some(isOwnRequest));
    if (!work) {
      this.#unaskedAt = now;
      return ledger.enter(heard, event);
    }
    if (lingering && lingering !== work) ledger.end(lingering);
    if (work.skipped || (work.spec.untraced && work.fromLoad)) return ledger.finish(work, event);
    ledger.enter(work, event);
    // A reply that is named goes on until its peer falls silent.
    const until = work.forced ? now + config.replyLimit : endOfReply(work.start, now, this.#unaskedAt, config);
    this.#lingering = work;
    work.deadline = Infinity;
    work.lag = 0;
    work.spec.over = (): boolean => engine.clock.now() >= now + stretch(until - now, work.lag, config);
  }

  close(): void {
    for (const work of [...this.#questions.splice(0), this.#lingering, this.#unasked])
      if (work) this.scope.ledger.end(work);
  }

  /** The cause of the messages that nobody asked for. While it lives, a second look expects more of them. */
  #unaskedSource(): Work {
    const { scope, isServer } = this;
    const lastActiveAt = (): number => Math.max(this.#spokeAt, isServer ? scope.ledger.flags.requestedAt : -Infinity);
    const over = (): boolean => !isServer && scope.engine.clock.now() - this.#spokeAt > scope.config.timeout;
    if (!this.#unasked || this.#unasked.realEnd !== undefined) {
      this.#unasked = scope.start({
        ...this.#spec,
        untraced: true,
        cause: null,
        skip: 'unasked',
        isStream: isServer,
        lastActiveAt,
        over,
      });
    }
    this.#unasked.startedByStep = this.#startedByStep;
    return this.#unasked;
  }
}
