import type { IncomingHttpHeaders } from 'node:http';
import { OWN_PATH } from '../../core/protocol/index.js';
import { isWebKit } from '../../core/html/policy.js';
import type { HostRequest, Reply } from './reply.js';

const OPENER = 'cross-origin-opener-policy';
const EMBEDDER = 'cross-origin-embedder-policy';

/** Hides the harness from the app's server, and gives it the isolation that the app's pages ask for. */
export class Framing {
  /** Set while page specs run. Only the harness can tell the app's own frame from the frames inside it. */
  isAppFrame: ((url: string) => Promise<boolean>) | undefined;
  /** The embedder policy of the harness, once it is isolated. */
  #isolation: string | undefined;
  /** What the app's current page asks for, and does not have. */
  #unmet: { path: string; policy: string } | undefined;

  /** Makes a navigation look as it would from a tab. */
  async hideFrame({ request: { headers }, url, navigates }: HostRequest): Promise<void> {
    if (!navigates) return;
    if (headers.referer?.startsWith(url.origin + OWN_PATH)) {
      delete headers.referer;
      if (headers['sec-fetch-site']) Object.assign(headers, { 'sec-fetch-site': 'none', 'sec-fetch-user': '?1' });
    }
    if (headers['sec-fetch-dest'] === 'iframe' && (await this.isAppFrame?.(url.href)))
      headers['sec-fetch-dest'] = 'document';
  }

  /** A page whose policies differ from the harness's would be cut off from it, or refused as its frame. */
  match({ headers }: Reply, { request, url, navigates }: HostRequest): void {
    if (!navigates || !this.isAppFrame) return;
    const policy = /^(require-corp|credentialless)\b/.exec(String(headers[EMBEDDER]))?.[0];
    const isolates = policy !== undefined && /^same-origin\s*(;|$)/.test(String(headers[OPENER]));
    if (request.headers['sec-fetch-dest'] === 'document')
      this.#unmet = isolates && !this.#isolation ? { path: url.pathname, policy } : undefined;
    delete headers[OPENER];
    if (!this.#isolation) return;
    headers[OPENER] = 'same-origin';
    if (!policy) headers[EMBEDDER] = isWebKit(request.headers['user-agent']) ? 'require-corp' : 'credentialless';
  }

  /** Takes on the isolation that the app's page asks for. Tells whether the harness must now be loaded again. */
  isolate(): boolean {
    const unmet = this.#unmet;
    this.#unmet = undefined;
    this.#isolation ??= unmet?.policy;
    return unmet !== undefined;
  }

  get harnessHeaders(): IncomingHttpHeaders {
    return this.#isolation ? { [OPENER]: 'same-origin', [EMBEDDER]: this.#isolation } : {};
  }

  get faults(): string[] {
    if (!this.#unmet || !this.isAppFrame) return [];
    return [
      `The page ${this.#unmet.path} asks for cross-origin isolation, which a page spec has only if its start page asks too. Make it the "startPage", or use a Node spec.`,
    ];
  }
}
