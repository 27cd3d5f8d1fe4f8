import { enqueue } from './page/call.js';

/** Saves `name.png`, and gives its path. In a browser that no driver drives, it saves nothing. */
export function screenshot(name: string): Promise<string> {
  return enqueue('screenshot()', ({ page }) => page.screenshot(name));
}
