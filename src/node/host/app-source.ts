import { extname } from 'node:path';
import type { Settings } from '../settings/types.js';
import { errorPage } from './assets.js';
import { fromFolder, fromPackages } from './files.js';
import { type HostRequest, plain, type Reply } from './reply.js';
import { Upstream } from './upstream.js';
import { UpstreamConnector } from './upstream-connector.js';

const MAX_FAULTS = 5;

/** Where the app's answers come from: folders on disk, then its server. */
export class AppSource {
  /** The folder that holds the runner page, while one runs. It comes ahead of the app. */
  projectRoot: string | undefined;
  readonly upstream: Upstream | undefined;
  readonly #faults = new Set<string>();

  constructor(private readonly settings: Settings) {
    const note = (fault: string): unknown => this.#faults.size < MAX_FAULTS && this.#faults.add(fault);
    this.upstream =
      settings.app?.url && new Upstream(new UpstreamConnector(settings.app.url, settings), settings.headers, note);
  }

  /** How the app's server has failed since this was last asked. */
  takeFaults(): string[] {
    const faults = [...this.#faults];
    this.#faults.clear();
    return faults;
  }

  async answer(ask: HostRequest): Promise<Reply> {
    const reads = ask.request.method === 'GET' || ask.request.method === 'HEAD';
    const found = reads && (await this.#fromDisk(ask));
    if (found) return found;
    if (!this.upstream) {
      if (!reads) return plain(405, 'A folder only answers GET. For a back end, set "app" to its URL.');
      return (ask.navigates ? errorPage : plain)(404, `No file at ${ask.url.pathname}`);
    }
    try {
      return await this.upstream.forward(ask);
    } catch (error) {
      // A request's failure reaches the app as the network error that it is.
      if (!ask.navigates) throw error;
      return errorPage(502, `The app's server did not answer ${ask.url.pathname}`);
    }
  }

  async #fromDisk(ask: HostRequest): Promise<Reply | undefined> {
    const { projectRoot, settings } = this;
    const own = projectRoot && ((await fromFolder(projectRoot, ask)) ?? (await fromPackages(projectRoot, ask)));
    // Suites that were written for Karma look for the project's files there.
    if (!own && projectRoot && !settings.app && ask.url.pathname.startsWith('/base/'))
      return fromFolder(projectRoot, ask, ask.url.pathname.slice('/base'.length));
    const folder = settings.app?.folder;
    if (own || !folder) return own || undefined;
    const fallsBack =
      settings.spaFallback && (ask.navigates || !extname(ask.url.pathname)) && !/\/(\.|%2e)/i.test(ask.url.pathname);
    return (await fromFolder(folder, ask)) ?? (fallsBack ? fromFolder(folder, ask, '/') : undefined);
  }
}
