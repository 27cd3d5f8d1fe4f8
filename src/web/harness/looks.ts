import type { Expectation, LookRequest, Verdict } from '../../core/protocol/index.js';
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

  get hasReachedApp(): boolean {
    return observer.hasExposed;
  }

  readonly now = (): number => clock.now();

  mayChange(): boolean {
    return engine.mayChange;
  }

  onlyRead(): boolean {
    if (container.isCrossOrigin) return observer.hasRead && !observer.hasActed;
    if (!observer.isWatching || observer.hasActed) return false;
    observer.inspect();
    return observer.hasRead && !observer.hasActed;
  }

  async look(request: LookRequest): Promise<boolean> {
    this.#wasCrossOrigin = container.isCrossOrigin;
    if (this.#wasCrossOrigin) return settler.count(returnsInTime(request.timeout));
    return (await settler.count(engine.look(request))) === 'changed';
  }

  verdict(expectation: Expectation): Verdict {
    return this.#wasCrossOrigin ? { needed: [], ends: false, isOlder: false } : engine.verdict(expectation);
  }
}

/** Another site may send the app back after a long timer. */
async function returnsInTime(timeout: number): Promise<boolean> {
  for (const deadline = clock.real() + timeout; container.isCrossOrigin && clock.real() < deadline;) await sleep(25);
  return !container.isCrossOrigin;
}

export const looks = new LocalLooks();
