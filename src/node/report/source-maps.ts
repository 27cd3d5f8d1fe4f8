import { SourceMap } from 'node:module';
import { OWN_PATH } from '../../core/protocol/index.js';
import { fetchResource, type Reach } from './resources.js';

const POSITION = /(https?:\/\/[^\s()"\\]+?):(\d+):(\d+)/g;
/** A frame of Chrome's or of the others', with a name that a minifier has left. */
const MINIFIED_NAME = /(?<=^\s*at )(?:[\w$]+\.)?[\w$]{1,2} \(([^()]+)\)$|^[\w$]{1,2}(?=@)/;
const MAX_SCRIPTS = 200;

/** The source maps of the app's scripts. */
export class SourceMaps {
  readonly #maps = new Map<string, SourceMap | undefined>();

  /** Fetches those for the positions that `text` mentions. */
  async load(text: string, reach: Reach | undefined): Promise<void> {
    const urls = new Set([...text.matchAll(POSITION)].map(([, url = '']) => url));
    const missing = [...urls].filter((url) => !this.#maps.has(url) && !url.includes(OWN_PATH));
    const load = async (url: string): Promise<unknown> => this.#maps.set(url, await mapOf(url, reach));
    if (this.#maps.size < MAX_SCRIPTS) await Promise.all(missing.map(load));
  }

  /** Turns each position in a script whose map is loaded into one in its source. */
  readonly locate = (text: string): string =>
    text.replace(/^.*:\d+:\d+.*$/gm, (frame) => {
      const located = frame.replace(POSITION, (whole, url: string, line: string, column: string) => {
        const entry = this.#maps.get(url)?.findEntry(Number(line) - 1, Number(column) - 1);
        if (!entry || !('originalSource' in entry) || !entry.originalSource) return whole;
        const source = entry.originalSource.replace(/^(\w+:\/\/[^/]*\/)?(\.*\/)*/, '');
        return `${source}:${entry.originalLine + 1}:${entry.originalColumn + 1}`;
      });
      return located === frame ? frame : located.replace(MINIFIED_NAME, '$1');
    });
}

async function mapOf(url: string, reach: Reach | undefined): Promise<SourceMap | undefined> {
  // A page with a script in it may do something when it is asked for again.
  if (!/\.([cm]?[jt]sx?|vue|svelte)([?#]|$)/.test(url)) return undefined;
  const script = (await fetchResource(url, reach))?.bytes.toString() ?? '';
  const link = /^\/\/# sourceMappingURL=(\S+)/.exec(script.slice(script.lastIndexOf('//# sourceMappingURL=')))?.[1];
  try {
    const map = link && (await fetchResource(new URL(link, url).href, reach));
    return map ? new SourceMap(JSON.parse(map.bytes.toString())) : undefined;
  } catch {
    // A server may answer any path with its start page.
    return undefined;
  }
}
