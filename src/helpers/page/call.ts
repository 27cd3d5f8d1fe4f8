import type { PageSetup } from '../../core/protocol/index.js';
import type { HelperQueue } from '../../core/steps/helper-queue.js';
import { AutowaitError, hasCode } from '../../core/text/errors.js';
import type { Page } from './page.js';
import { markRead } from './reads.js';
import { runtime } from './runtime.js';

const RETRY = 10;

export const DIALOG_ADVICE =
  'Answer it with the driver, or call dialogs.answer() ahead of the action that opens it. From then on, this file gets no native dialog.';

/** Set while the helper of another tab is being called. */
let redirect: ((own: Page) => Page) | undefined;

/** Has the helper that `start` calls work on another page than the app's own. */
export function inTab<T>(pageOf: (own: Page) => Page, start: () => T): T {
  redirect = pageOf;
  try {
    return start();
  } finally {
    redirect = undefined;
  }
}

/** One call of a helper. It reaches the page only for as long as its step has not failed. */
export class Call {
  readonly timeout: number;
  /** Whether it is to wait for what it sets off. */
  readonly waits: boolean;
  readonly #redirect = redirect;

  constructor(
    private readonly name: string,
    readonly queue: HelperQueue,
  ) {
    const { timeout, wait } = runtime.settings(name);
    this.timeout = timeout;
    this.waits = runtime.steps.current?.waits ?? wait;
  }

  /** Ask each time: the app may have gone to another origin. */
  get page(): Page {
    this.queue.throwIfCancelled();
    const own = runtime.page(this.name);
    return this.#redirect?.(own) ?? own;
  }

  settle(options?: { owesFrame?: boolean }): Promise<void> {
    return this.queue.interruptible(this.page.settle(options));
  }

  /** Tries until the page is ready. `action` completes the words "Could not …". */
  async retry<T>(action: string, attempt: (page: Page) => Promise<T>, advice = ''): Promise<T> {
    const { timers } = runtime;
    const deadline = timers.real() + this.timeout;
    const failure = (reason: string, more: string): Error =>
      new AutowaitError(`Could not ${action}: ${reason}. ${more}`.trim());
    let { page } = this;
    for (;;) {
      let hasScrolled = false;
      try {
        return await attempt(page);
      } catch (error) {
        if (hasCode(error, 'dialog')) throw failure(error.message, DIALOG_ADVICE);
        if (hasCode(error, 'detached')) throw failure(error.message, '');
        if (!hasCode(error, 'not-ready', 'scrolled', 'interrupted', 'closed')) throw error;
        hasScrolled = error.code === 'scrolled';
        if (timers.real() >= deadline) throw failure(`${error.message}, after ${this.timeout} ms`, advice);
      }
      if (hasScrolled && this.waits) await this.settle({ owesFrame: true });
      else await new Promise<void>((resolve) => timers.setTimeout(resolve, RETRY));
      // The app has come back from another site, and may still be loading.
      if (page !== this.page && this.waits) await this.settle();
      ({ page } = this);
    }
  }
}

/** Runs a helper after those that were called before it, with Mocha's time-out stopped. */
export function enqueue<T>(name: string, work: (call: Call) => Promise<T>): Promise<T> {
  const { steps } = runtime;
  const call = new Call(name, steps.queue);
  const { page } = call;
  const run = async (): Promise<T> => {
    try {
      if (!name.startsWith('user.')) markRead();
      if (page.open) await page.open(true);
      return await work(call);
    } finally {
      runtime.resumed?.();
    }
  };
  return steps.helper(() => call.queue.add(run));
}

/** The same for a helper that acts: the step that calls it never runs twice. */
export function act<T>(name: string, work: (call: Call) => Promise<T>): Promise<T> {
  runtime.page(name).noteAction();
  return enqueue(name, (call) => {
    call.page.noteAction();
    return work(call);
  });
}

/** Changes the set-up at once, and not in the queue: the spec's next line may be what needs it. */
export function configure(page: Page, changes: Partial<PageSetup>): Promise<void> {
  return runtime.steps.helper(() => page.configure(changes));
}

/** What the app has done in this file, for a step to read. */
export function readSeen(name: string): Page['seen'] {
  const page = runtime.page(name);
  page.noteRead(true);
  markRead();
  return page.seen;
}
