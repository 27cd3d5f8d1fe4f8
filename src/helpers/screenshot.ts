import { driver } from '../web/harness/channel.js';
import { queue } from '../web/helpers/queue.js';

/** Saves `name.png`, and gives its path. In a browser that WebDriver does not drive, it saves nothing. */
export function screenshot(name: string): Promise<string> {
  return queue.add(async () => (await driver()?.call('screenshot', { name })) ?? '');
}
