import { toBase64 } from '../../core/text/base64.js';
import { AutowaitError } from '../../core/text/errors.js';
import { inPage } from './page-function.js';

/** Reads a download with the page's own cookies, and gives it in base64. */
export const fetchUrl = inPage('fetchUrl', async ({ engine }, url: string) => {
  const { fetch, arrayBuffer } = engine.untracked;
  const response = await fetch(url);
  if (!response.ok) throw new AutowaitError(`it answered ${response.status}`);
  return toBase64(new Uint8Array(await arrayBuffer.call(response)));
});
