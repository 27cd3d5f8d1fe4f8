import { act, type Call } from './page/call.js';

/** Opens a path of the app, and settles. A step need not return the promise: the load is waited for anyway. */
export function visit(path: string): Promise<void> {
  if (typeof path !== 'string') throw new TypeError('visit() takes a path of the app, such as visit("/settings").');
  return act('visit()', (call) => openUrl(call, call.page.urlOf(path)));
}

export async function openUrl(call: Call, url: string): Promise<void> {
  await call.page.navigate(url);
  if (call.waits) await call.settle();
}
