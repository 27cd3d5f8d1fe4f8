import type { Expectation, LookRequest, Verdict } from '../../core/protocol/index.js';
import type { Looks } from '../../core/steps/step.js';
import { real } from '../process/time.js';
import type { Settler } from './settler.js';

/** What a step in Node is known to have done. `change` is the page's word that something was done to it. */
export type StepEvent = 'read' | 'state' | 'action' | 'script' | 'change';

/** The second look of a Node spec. Its commands tell what a step does, and the page tells what its scripts do. */
export class RemoteLooks implements Looks {
  readonly hasMissed = false;
  readonly #events = new Set<StepEvent>();

  constructor(private readonly settler: Settler) {}

  get hasActed(): boolean {
    return this.#events.has('action') || (this.#events.has('script') && this.#events.has('change'));
  }

  get hasReachedApp(): boolean {
    return this.#events.has('script');
  }

  readonly now = (): number => real() + this.settler.jumped;

  async mayChange(): Promise<boolean> {
    return (await this.settler.collect({ inspect: true }))?.mayChange === true;
  }

  begin(): void {
    this.#events.clear();
  }

  note(event: StepEvent): void {
    this.#events.add(event);
  }

  async onlyRead(): Promise<boolean> {
    if (this.#events.has('script') && !this.hasActed) await this.settler.collect({ inspect: true });
    return this.#events.has('read') && !this.hasActed;
  }

  async look(request: LookRequest): Promise<boolean> {
    const deadline = this.now() + request.timeout;
    const readsState = this.hasReachedApp || this.#events.has('state');
    for (;;) {
      const result = await this.settler.look({ ...request, timeout: deadline - this.now(), readsState });
      if (result !== 'waiting') return result === 'changed';
    }
  }

  async verdict(expectation: Expectation): Promise<Verdict> {
    return (
      (await this.settler.collect({ verdict: expectation }))?.verdict ?? { needed: [], ends: false, isOlder: false }
    );
  }
}
