import type { Verdict } from '../../core/protocol/index.js';
import type { Looks } from '../../core/steps/step.js';
import { clock, engine, sleep } from './context.js';
import { settler } from './settler.js';
import { container } from './container.js';

const { observer } = engine;

/** The second look, from the tests' own window. */
class LocalLooks implements Looks {
  /** The selectors of the jQuery actions that found nothing in this run of the step. */
  missed: string[] = [];
  #wasCrossOrigin = false;

  get hasActed(): boolean {
    return observer.hasActed;
  }

  get hasMissed(): boolean {
    return this.missed.length > 0;
  }

  onlyRead(): boolean {
    if (container.isCrossOrigin) return observer.hasRead && !observer.hasActed;
    if (!observer.isWatching || observer.hasActed) return false;
    observer.inspect();
    return observer.hasRead && !observer.hasActed;
  }

  async look(timeout: number, startedByStep: boolean): Promise<boolean> {
    this.#wasCrossOrigin = container.isCrossOrigin;
    if (this.#wasCrossOrigin) return settler.count(returnsInTime(timeout));
    return (await settler.count(engine.look({ timeout, startedByStep }))) === 'changed';
  }

  verdict(): Verdict {
    return this.#wasCrossOrigin ? { needed: [], ends: false } : engine.verdict();
  }
}

/** Another site may send the app back after a long timer. */
async function returnsInTime(timeout: number): Promise<boolean> {
  for (const deadline = clock.real() + timeout; container.isCrossOrigin && clock.real() < deadline;) await sleep(25);
  return !container.isCrossOrigin;
}

export const looks = new LocalLooks();
