import { messageOf } from '../../core/text/errors.js';
import { real, sleep, within } from '../process/time.js';
import type { NodeApp } from './app.js';
import type { Effect } from './commands.js';
import { steps } from './steps.js';

const LONGEST_TIMER = 2 ** 31 - 1;
/** How much longer than a settle a command may take before the page is asked whether it lives. */
const MARGIN = 2000;

/** Settles after a WebdriverIO command that may have acted on the page. */
export async function aroundCommand(name: string, effect: Effect, run: () => Promise<unknown>): Promise<unknown> {
  const step = steps.current;
  if (!step) return run();
  const app = step.app.use();
  const { timeout } = step.app.settings;
  const { waits } = step;
  app.settler.act();
  if (app.looks) app.looks[effect === 'acts' ? 'hasCommanded' : 'hasRunScript'] = true;
  if (effect === 'scripts') {
    const result = await run();
    // A script may only be reading, and must then leave a page that is mid-flight as it is.
    if (waits && steps.left !== 'mid-flight') await steps.helper(() => app.settler.settle());
    return result;
  }
  return steps.helper(async () => {
    await app.open(true);
    app.settler.act();
    const result = await guarded(app, name === 'switchWindow' ? untilFound(run, timeout) : run(), timeout);
    if (!waits) return result;
    await app.settler.settle({ owesFrame: true });
    steps.left = 'settled';
    return result;
  });
}

/** A frozen page can keep a command from ever coming back. */
async function guarded(app: NodeApp, command: Promise<unknown>, timeout: number): Promise<unknown> {
  const late = Symbol('late');
  try {
    for (;;) {
      const limit = Math.min(timeout + (app.allowance ?? 0) + MARGIN, LONGEST_TIMER);
      const result = await within(limit, command, () => late);
      if (result !== late) return result;
      await app.check(new Error('late'));
    }
  } catch (error) {
    await app.check(error);
    throw error;
  }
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
