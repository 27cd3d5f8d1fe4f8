const TIMEOUT = 5000;
const MAX_BYTES = 30 << 20;

export interface Resource {
  bytes: Buffer;
  type: string;
}

/** Gives the address at which Node reaches a URL of the app's, and nothing for any other. */
export type Reach = (url: URL) => URL | undefined;

/** Fetches a file that the app's page has loaded. A report does without one that cannot be had. */
export async function fetchResource(url: string, reach: Reach | undefined): Promise<Resource | undefined> {
  const address = url.startsWith('data:') ? url : URL.canParse(url) && reach?.(new URL(url));
  if (!address) return undefined;
  try {
    const response = await fetch(address, { redirect: 'error', signal: AbortSignal.timeout(TIMEOUT) });
    if (!response.ok || Number(response.headers.get('content-length')) > MAX_BYTES) return undefined;
    return { bytes: Buffer.from(await response.arrayBuffer()), type: response.headers.get('content-type') ?? '' };
  } catch {
    return undefined;
  }
}
