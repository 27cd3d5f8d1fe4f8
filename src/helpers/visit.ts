import { appUrl } from '../core/protocol/paths.js';
import { poll } from '../core/steps/until.js';
import { clock, config, engine, ledger } from '../web/harness/context.js';
import { settler } from '../web/harness/settler.js';
import { container } from '../web/harness/container.js';
import { act, helpersWait } from '../web/helpers/queue.js';

/** Opens a path of the app. A step need not return the promise: the load is waited for anyway. */
export function visit(path: string): Promise<void> {
  const url = appUrl(path, location.origin, config.basePath);
  return act(() => open(url));
}

export async function open(url: string): Promise<void> {
  await container.navigate(url);
  if (helpersWait()) return settler.settle();
  const isLoaded = (): boolean => {
    engine.sweep();
    return ![...ledger.pending].some(({ spec }) => spec.kind === 'navigation' || spec.kind === 'load');
  };
  await poll(isLoaded, engine.config.timeout, clock, `for ${url} to load`);
}
