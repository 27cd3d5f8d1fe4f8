import { randomBytes } from 'node:crypto';
import { text } from 'node:stream/consumers';
import type { Settings } from '../settings/types.js';
import { isHtml } from '../../core/html/policy.js';
import { built } from './assets.js';
import { varyByDestination, keepStoredVary, staysFresh } from './caching.js';
import { dropIntegrity, prepareDocument } from './documents.js';
import { isAttachment } from './headers.js';
import type { Instrumenter } from './instrument.js';
import { type HostRequest, changeBody, mayBeTop, openBody, type Reply } from './reply.js';
import type { AppSource } from './app-source.js';

/** The changes that the host makes to the app's pages and scripts. */
export class Pages {
  /** Whether top-level pages are runner pages. */
  runner = false;
  /** In the URL of our scripts, so that the browser may keep them for as long as they stay the same. */
  version = newVersion();
  #instrumenter: Promise<Instrumenter> | undefined;

  constructor(
    private readonly settings: Settings,
    private readonly source: AppSource,
  ) {}

  renewVersion(): void {
    this.version = newVersion();
  }

  /** What we change must come whole, and not as "not modified". */
  wantsWhole({ navigates, request }: HostRequest): boolean {
    return navigates || request.headers['service-worker'] !== undefined;
  }

  async change(reply: Reply, ask: HostRequest): Promise<void> {
    const { method, headers } = ask.request;
    // Of several types, the last counts.
    const type = reply.headers['content-type']?.replace(/^.*,\s*(?=\w+\/\w)/s, '') ?? '';
    keepStoredVary(reply);
    const isRedirect = reply.status >= 300 && reply.status < 400 && reply.headers.location !== undefined;
    if (method === 'HEAD' || isRedirect || [204, 205, 206, 304].includes(reply.status)) return;
    const isDownload = isAttachment(reply.headers);
    // A server that names no type leaves the browser to find out that it is HTML.
    const isPage = !isDownload && (isHtml(type) || (!type && !/\.(?!html?$)\w+$/i.test(ask.url.pathname)));
    // A navigation must not find a page or a download that a script has fetched, or we would not hear of it.
    if ((isPage && (type || ask.navigates)) || ((isPage || isDownload) && staysFresh(reply)))
      varyByDestination(reply, ask);
    if (ask.navigates) {
      if (isPage) await this.#document(reply, ask);
      else if (!isDownload) delete reply.headers['x-frame-options'];
    } else if (reply.status === 200 && /(java|ecma)script/i.test(type)) {
      if (headers['service-worker'])
        await changeBody(reply, (bytes) => Buffer.concat([bytes, Buffer.from(`\n;${built('service-worker')}`)]));
      else if ((headers['sec-fetch-dest'] ?? 'script') === 'script' && !headers['x-requested-with'])
        await this.#script(reply, ask);
    }
  }

  async #document(reply: Reply, ask: HostRequest): Promise<void> {
    if (this.settings.coverage) await changeBody(reply, dropIntegrity);
    prepareDocument(reply, ask, `${this.runner && mayBeTop(ask.request) ? 'probe-runner' : 'probe'}.js${this.version}`);
  }

  async #script(reply: Reply, ask: HostRequest): Promise<void> {
    if (!this.settings.coverage) return;
    this.#instrumenter ??= import('./instrument.js').then(
      (module) => new module.Instrumenter(this.settings.coverageExclude),
    );
    const instrumenter = await this.#instrumenter;
    const get = async (url: URL): Promise<string> => {
      const request = Object.create(ask.request, {
        url: { value: url.pathname + url.search },
      }) as HostRequest['request'];
      return text(openBody(await this.source.answer({ ...ask, request, url })));
    };
    await changeBody(reply, (bytes) => instrumenter.instrument(bytes, ask.url, reply.file, get));
  }
}

function newVersion(): string {
  return `?${randomBytes(3).toString('hex')}`;
}
