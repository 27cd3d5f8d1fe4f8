import type { PageSetup, SavedDownload, Traffic } from '../../../core/protocol/index.js';
import { toBase64 } from '../../../core/text/base64.js';
import type { PageDownload } from './downloads.js';
import type { Engine } from './engine.js';

const LOST = 'The page that made this download was left before its content could be read.';

export type TrafficHandover = Omit<Traffic, 'revision'> & { setup: PageSetup };

/** Tells Node of a page's requests, downloads and dialogs, and of those that the page before it had no time to tell. */
export class TrafficReport {
  #inherited: TrafficHandover | undefined;

  constructor(private readonly engine: Engine) {}

  /** A download may not be complete before the page `hasSettled`. */
  async take(hasSettled: boolean): Promise<Traffic> {
    const { downloads } = this.engine;
    const own = await Promise.all(downloads.seen.splice(0, hasSettled ? Infinity : 0).map((file) => this.#read(file)));
    return { ...this.#join(own), revision: this.engine.setup.revision };
  }

  handOver(): TrafficHandover | undefined {
    const { setup, downloads } = this.engine;
    const own = downloads.seen.splice(0).map(({ blob, ...file }) => (blob ? { ...file, problem: LOST } : file));
    const traffic = { ...this.#join(own), setup };
    return setup.revision + traffic.requests.length + traffic.downloads.length > 0 ? traffic : undefined;
  }

  takeOver(traffic: TrafficHandover | undefined): void {
    this.#inherited = traffic;
    this.engine.configure(traffic?.setup);
    this.engine.dialogs.answered = traffic?.answered ?? 0;
  }

  #join(own: SavedDownload[]): Omit<Traffic, 'revision'> {
    const { network, dialogs: ours } = this.engine;
    const { matched = [], requests = [], downloads = [], dialogs = [] } = this.#inherited ?? {};
    const traffic = {
      matched: [...matched, ...network.matched],
      requests: [...requests, ...network.takeChanged()],
      downloads: [...downloads, ...own],
      dialogs: [...dialogs, ...ours.seen.splice(0)],
      answered: ours.answered,
    };
    this.#inherited = undefined;
    network.matched.clear();
    return traffic;
  }

  async #read({ blob, ...file }: PageDownload): Promise<SavedDownload> {
    const { Response, arrayBuffer } = this.engine.untracked;
    return blob ? { ...file, base64: toBase64(new Uint8Array(await arrayBuffer.call(new Response(blob)))) } : file;
  }
}
