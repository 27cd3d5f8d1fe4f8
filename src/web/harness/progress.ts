import { LOOKOUT_MARK, type NodeCalls, OWN_PATH, type PageCalls, ROUTINE } from '../../core/protocol/index.js';
import type { Rpc } from '../../core/protocol/rpc.js';
import { addListener, IS_CHROMIUM } from '../probe/platform/natives.js';
import { clock, engine, scope } from './context.js';

/** For how long reports are gathered. */
const GROUP = 25;

/**
 * Node must know what is running, should the page freeze, but a message costs as much as a quick step. So a long row
 * of quick steps reports in groups, and leaves a copy of each report with a worker, the lookout.
 */
export class Progress {
  #row = 0;
  #lastAt = 0;
  #hasAsked = false;
  #lookout: Worker | undefined;
  #isGathering = false;

  constructor(
    private readonly rpc: Rpc<NodeCalls, PageCalls>,
    private readonly channelUrl: string,
  ) {}

  /** Makes sure that Node hears all that it has been told so far, whatever the next step does. */
  secure(): void {
    const now = clock.real();
    this.#row = now - this.#lastAt < GROUP ? this.#row + 1 : 0;
    this.#lastAt = now;
    if (this.#row === ROUTINE && !this.#hasAsked) this.#startLookout();
    if (!this.#lookout || this.#row === 0) return this.rpc.flush();
    engine.untracked.postToWorker.call(this.#lookout, this.rpc.unsent);
    if (this.#isGathering) return;
    this.#isGathering = true;
    clock.setTimeout(() => {
      this.#isGathering = false;
      this.rpc.flush();
    }, GROUP);
  }

  #startLookout(): void {
    this.#hasAsked = true;
    // In other browsers a worker's socket needs the page's thread, and freezes with it.
    if (!IS_CHROMIUM || scope.guarded) return;
    const worker = new engine.untracked.Worker(`${location.origin}${OWN_PATH}lookout.js`);
    engine.untracked.postToWorker.call(worker, this.channelUrl + LOOKOUT_MARK);
    addListener.call(worker, 'message', () => {
      this.#lookout = worker;
    });
  }
}
