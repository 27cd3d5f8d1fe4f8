import { AutowaitError } from '../core/text/errors.js';
import { inspect } from '../core/text/inspect.js';
import { act } from './page/call.js';
import { inPage } from './page/page-function.js';

const [LEAST, MOST] = [10, 9999];

/** Gives the app this size until the file ends, and settles. */
export function viewport(width: number, height: number): Promise<void> {
  return act('viewport()', async (call) => {
    if (![width, height].every((size) => Number.isInteger(size) && size >= LEAST && size <= MOST))
      throw new AutowaitError(
        `viewport() takes two whole numbers from ${LEAST} to ${MOST}, as in viewport(390, 844), and got ${inspect(width)} and ${inspect(height)}.`,
      );
    await call.page.resize({ width, height });
    if (call.waits) await call.settle({ owesFrame: true });
    await call.retry('measure the viewport', (page) => page.run(requireSize, `${width}x${height}`));
  });
}

const requireSize = inPage('requireSize', async ({ engine, hasRealInput }, wanted: string) => {
  const view = engine.app?.window ?? window;
  const size = (): string => `${view.innerWidth}x${view.innerHeight}`;
  await engine.clock.frame();
  // A frame can have any size.
  if (engine.app?.frame || size() === wanted) return;
  const advice = hasRealInput
    ? 'An app in the frame of a page spec can have any size, as can one in Chrome.'
    : 'Resize it by hand.';
  throw new AutowaitError(
    `This browser cannot give its window a viewport of ${wanted}. The nearest is ${size()}. ${advice}`,
  );
});
