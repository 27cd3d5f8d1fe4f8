import type { Verdict } from '../../core/protocol/index.js';
import type { Looks } from '../../core/steps/step.js';
import { clock, engine, sleep } from './context.js';
import { settler } from './settler.js';
import { stage } from './container.js';

const { witness } = engine;

/** The second look, from the tests' own window. */
class NearLooks implements Looks {
  /** The selectors of the jQuery actions that found nothing in this run of the step. */
  missed: string[] = [];
  #wasElsewhere = false;

  get hasActed(): boolean {
    return witness.hasActed;
  }

  get hasMissed(): boolean {
    return this.missed.length > 0;
  }

  onlyRead(): boolean {
    if (stage.isElsewhere) return witness.hasRead && !witness.hasActed;
    if (!witness.isWatching || witness.hasActed) return false;
    witness.inspect();
    return witness.hasRead && !witness.hasActed;
  }

  async look(timeout: number, ofStep: boolean): Promise<boolean> {
    this.#wasElsewhere = stage.isElsewhere;
    if (this.#wasElsewhere) return settler.count(comesBack(timeout));
    return (await settler.count(engine.look({ timeout, ofStep }))) === 'changed';
  }

  verdict(): Verdict {
    return this.#wasElsewhere ? { needed: [], ends: false } : engine.verdict();
  }
}

/** Another site may send the app back after a long timer. */
async function comesBack(timeout: number): Promise<boolean> {
  for (const deadline = clock.real() + timeout; stage.isElsewhere && clock.real() < deadline;) await sleep(25);
  return !stage.isElsewhere;
}

export const looks = new NearLooks();
