import { text } from 'node:stream/consumers';
import type { Late, Overlaps, PageState } from '../../core/protocol/index.js';
import { clearTimeout, real, setTimeout, today } from '../process/time.js';
import { type HostRequest, plain, type Reply } from './reply.js';

/** A browser opens six connections to a server, and the page needs one to tell us how it is. */
const MAX_HELD = 4;
/** For how long the page must have had nothing else to do. */
const QUIET = 100;
/** The page needs a moment to act on the answer that a late one lets pass. */
const GAP = 50;
/** A request that takes longer is a long poll, and holds nothing up. */
const BUSY = 2000;
const MAX_RECORDED = 5000;
/** The order of these is seldom an app's concern, or they have no end. */
const IGNORED = /^(image|font|audio|video)\/|css|event-stream/;

/** An answer that the browser has been sent. */
export interface Answer {
  /** Such as `GET /api/orders?page=2`. */
  request: string;
  url: string;
  isScript: boolean;
  /** Milliseconds since the epoch. */
  askedAt: number;
  sentAt: number;
  late?: Late | undefined;
}

interface Held {
  id: number;
  url: string;
  late: Late;
  passed: number;
  release(): void;
}

/** Keeps chosen answers back. The server gets each request at once, so only a slower network is played. */
export class LateAnswers {
  /** Those of the running file. */
  answers: Answer[] = [];
  #plan: Array<{ late: Late; pattern: RegExp; count: number }> = [];
  #held: Held[] = [];
  readonly #underWay = new Set<{ since: number }>();
  #busyAt = 0;
  #lastId = 0;

  /** No answer is kept for longer than `limit`. */
  constructor(private readonly limit: number) {}

  plan(late: Late[]): void {
    this.#plan = late.map((one) => ({ late: one, pattern: requestPattern(one.request), count: 0 }));
    this.restart();
  }

  /** A file begins. */
  restart(): void {
    for (const entry of this.#plan) entry.count = 0;
    for (const { release } of this.#held) release();
    this.answers = [];
  }

  /** Gives the reply to `ask` when its turn has come. */
  async pass({ request: { method }, url, navigates }: HostRequest, answering: Promise<Reply>): Promise<Reply> {
    const request = `${method} ${url.pathname}${url.search}`;
    const [askedAt, answers, own] = [today(), this.answers, { since: real() }];
    const matching = navigates ? [] : this.#plan.filter(({ pattern }) => pattern.test(request));
    const late = matching.filter((entry) => entry.count++ === entry.late.nth)[0]?.late;
    this.#underWay.add(own);
    const reply = await answering.finally(() => {
      this.#underWay.delete(own);
      this.#busyAt = real();
    });
    const type = reply.headers['content-type'] ?? '';
    if (navigates || IGNORED.test(type) || url.pathname === '/favicon.ico') return reply;
    // What the browser has kept it does not ask for again, and each run is to make the same requests.
    reply.headers['cache-control'] = 'no-store';
    const isLate = late !== undefined && this.#held.length < MAX_HELD;
    if (isLate) await this.#hold(url.href, late);
    else for (const held of this.#held) if (++held.passed === held.late.after) setTimeout(held.release, GAP);
    const answer = { request, url: url.href, isScript: /script/.test(type), askedAt, sentAt: today() };
    if (answers.length < MAX_RECORDED) answers.push({ ...answer, late: isLate ? late : undefined });
    return reply;
  }

  /** Takes what the page says of itself. */
  async hear({ request }: HostRequest): Promise<Reply> {
    const { awaited, overlapped } = JSON.parse(await text(request)) as PageState;
    const isHeld = (url: string): boolean => this.#held.some((held) => held.url === url.split('#')[0]);
    const waiting = this.#held.filter(({ id, late }) => late.overlaps && !overlapped.includes(id));
    const isServing = [...this.#underWay].some(({ since }) => real() - since < BUSY);
    if (!awaited?.every(isHeld) || isServing || waiting.length > 0) this.#busyAt = real();
    // The last first, which turns their order round too.
    else if (real() - this.#busyAt >= QUIET) this.#held.at(-1)?.release();
    return plain(200, JSON.stringify(waiting.map(({ id, url }) => [id, url]) satisfies Overlaps));
  }

  #hold(url: string, late: Late): Promise<void> {
    return new Promise((resolve) => {
      const release = (): void => {
        clearTimeout(timer);
        this.#held = this.#held.filter((other) => other !== held);
        this.#busyAt = real();
        resolve();
      };
      const held = { id: ++this.#lastId, url, late, passed: 0, release };
      const timer = setTimeout(release, this.limit).unref();
      this.#held.push(held);
    });
  }
}

/** In `request`, a `*` stands for a part that differs between runs. */
export function requestPattern(request: string): RegExp {
  return new RegExp(`^${request.replace(/\W/g, (sign) => (sign === '*' ? '[^/&]*' : `\\${sign}`))}$`);
}
