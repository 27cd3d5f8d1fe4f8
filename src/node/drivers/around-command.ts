import { messageOf } from '../../core/text/errors.js';
import { real, sleep } from '../process/time.js';
import type { Effect } from './commands.js';
import { steps } from './steps.js';

/** Settles after a driver's command that may have acted on the page. */
export async function aroundCommand(name: string, effect: Effect, run: () => Promise<unknown>): Promise<unknown> {
  const step = steps.current;
  if (!step) return run();
  const app = step.app.use();
  const { timeout } = step.app.settings;
  const { waits } = step;
  app.settler.act();
  app.looks.note(effect === 'acts' ? 'action' : 'script');
  if (effect === 'scripts') {
    if (app.configuring) await steps.helper(async () => app.configuring);
    const result = await run();
    // A script may only be reading, and must then leave a page that is mid-flight as it is.
    if (waits && steps.left !== 'mid-flight') await steps.helper(() => app.settler.settle());
    return result;
  }
  return steps.helper(async () => {
    await app.open(true);
    await app.configuring;
    app.settler.act();
    const result = await app.guard(name === 'switchWindow' ? untilFound(run, timeout) : run());
    if (!waits) return result;
    await app.settler.settle({ owesFrame: true });
    steps.left = 'settled';
    return result;
  });
}

/** A window that a click opens has no title or URL to be found by until it has loaded. */
async function untilFound(run: () => Promise<unknown>, timeout: number): Promise<unknown> {
  for (const deadline = real() + timeout; ; await sleep(25)) {
    try {
      return await run();
    } catch (error) {
      if (real() > deadline || !/no window found/i.test(messageOf(error))) throw error;
    }
  }
}
