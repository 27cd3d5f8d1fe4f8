import type { Verdict } from '../../core/protocol/index.js';
import type { Looks } from '../../core/steps/step.js';
import { engine } from './context.js';
import { settler } from './settler.js';

const { witness } = engine;

/** The second look, from the tests' own window. */
class NearLooks implements Looks {
  /** The selectors of the jQuery actions that found nothing in this run of the step. */
  missed: string[] = [];

  get hasActed(): boolean {
    return witness.hasActed;
  }

  get hasMissed(): boolean {
    return this.missed.length > 0;
  }

  onlyRead(): boolean {
    if (!witness.isWatching || witness.hasActed) return false;
    witness.inspect();
    return witness.hasRead && !witness.hasActed;
  }

  async look(timeout: number, ofStep: boolean): Promise<boolean> {
    return (await settler.count(engine.look({ timeout, ofStep }))) === 'changed';
  }

  verdict(): Verdict {
    return engine.verdict();
  }
}

export const looks = new NearLooks();
