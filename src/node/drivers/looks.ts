import type { Verdict } from '../../core/protocol/index.js';
import type { Looks } from '../../core/steps/step.js';
import { real } from '../process/time.js';
import type { Settler } from './settler.js';

/** The second look of a Node spec. Its commands tell what a step does, and the page tells what its scripts do. */
export class RemoteLooks implements Looks {
  readonly hasMissed = false;
  hasRead = false;
  hasCommanded = false;
  hasRunScript = false;

  constructor(private readonly settler: Settler) {}

  get hasActed(): boolean {
    return this.hasCommanded || (this.hasRunScript && this.settler.sawAction);
  }

  begin(): void {
    this.hasRead = false;
    this.hasCommanded = false;
    this.hasRunScript = false;
    this.settler.sawAction = false;
  }

  async onlyRead(): Promise<boolean> {
    if (this.hasRunScript && !this.hasActed) await this.settler.collect({ inspect: true });
    return this.hasRead && !this.hasActed;
  }

  async look(timeout: number, startedByStep: boolean): Promise<boolean> {
    const deadline = real() + timeout;
    for (;;) {
      const result = await this.settler.look({ timeout: deadline - real(), startedByStep });
      if (result !== 'waiting') return result === 'changed';
    }
  }

  async verdict(): Promise<Verdict> {
    return (await this.settler.collect({ verdict: true }))?.verdict ?? { needed: [], ends: false };
  }
}
