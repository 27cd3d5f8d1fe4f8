import { requireViewport, toViewport } from '../core/protocol/viewport.js';
import { clock, engine, ledger } from '../web/harness/context.js';
import { driver } from '../web/harness/channel.js';
import { settler } from '../web/harness/settler.js';
import { container } from '../web/harness/container.js';
import { held } from './user/delivery.js';
import { act, helpersWait } from '../web/helpers/queue.js';

/** Gives the app this size until the file ends, and settles. */
export function viewport(width: number, height: number): Promise<void> {
  return act(async () => {
    const size = toViewport(width, height);
    ledger.act();
    // A frame can be narrower than any window.
    container.resize(size);
    await held(driver()?.call('viewport', size) ?? Promise.resolve());
    await clock.frame();
    if (helpersWait()) await settler.settle({ owesFrame: true });
    if (engine.app?.frame || container.isCrossOrigin) return;
    const { innerWidth, innerHeight } = engine.app?.window ?? window;
    const advice = driver() ? 'An app in a frame can have any size, as can one in Chrome.' : 'Resize it by hand.';
    requireViewport(size, [innerWidth, innerHeight], advice);
  });
}
