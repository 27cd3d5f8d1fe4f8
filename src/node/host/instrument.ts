import { createHash } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { createInstrumenter } from 'istanbul-lib-instrument';
import { isCovered } from './covered.js';
import { notice } from '../process/notice.js';
import { messageOf } from '../../core/text/errors.js';
import { decode } from '../process/decode.js';

/** Where servers usually keep what they serve. */
const PUBLIC_FOLDERS = ['', 'public', 'static', 'src', 'app', 'www', 'dist', 'build', 'client'];

type SourceMap = NonNullable<Parameters<ReturnType<typeof createInstrumenter>['instrumentSync']>[2]>;

/** Adds Istanbul's counters to the app's scripts. */
export class Instrumenter {
  readonly #done = new Map<string, { digest: string; code: Buffer }>();
  readonly #covers: (file: string) => boolean;

  constructor(exclude: string[]) {
    this.#covers = isCovered(exclude);
  }

  /** `get` fetches another of the app's URLs, for a source map. */
  async instrument(
    bytes: Buffer,
    url: URL,
    served: string | undefined,
    get: (url: URL) => Promise<string>,
  ): Promise<Buffer> {
    const file = served ?? findOnDisk(url, bytes);
    if (!this.#covers(file) || bytes.includes('__coverage__')) return bytes;
    const digest = createHash('sha1').update(bytes).digest('hex');
    const known = this.#done.get(file);
    if (known?.digest === digest) return known.code;
    const source = decode(bytes);
    let code = bytes;
    try {
      // The mark makes the browser read UTF-8, whatever the script was written in.
      code = Buffer.from(`\uFEFF${count(source, file, await sourceMapOf(source, url, file, get))}`);
    } catch (error) {
      notice(`${url.pathname} has no coverage, because it could not be parsed: ${messageOf(error).split('\n')[0]}`);
    }
    this.#done.set(file, { digest, code });
    return code;
  }
}

function count(source: string, file: string, map: SourceMap | undefined): string {
  // Lines stay where they are, for stacks; and the counters need no `eval`, which a policy may forbid.
  const options = {
    coverageGlobalScope: 'globalThis',
    coverageGlobalScopeFunc: false,
    compact: true,
    generatorOpts: { retainLines: true },
  };
  try {
    return createInstrumenter({ ...options, esModules: false }).instrumentSync(source, file, map);
  } catch {
    return createInstrumenter({ ...options, esModules: true }).instrumentSync(source, file, map);
  }
}

function findOnDisk({ pathname }: URL, bytes: Buffer): string {
  const parts = pathname.split('/').map((part) => unescape(part).replace(/[/\\\0]|^\.\.$/g, '_'));
  const candidates = PUBLIC_FOLDERS.flatMap((folder) =>
    [parts, parts.slice(2)].map((rest) => join(process.cwd(), folder, ...rest)),
  );
  const isIt = (file: string): boolean =>
    /\.[cm]?js$/.test(file) && existsSync(file) && readFileSync(file).equals(bytes);
  return candidates.find(isIt) ?? join(process.cwd(), ...parts);
}

async function sourceMapOf(
  source: string,
  url: URL,
  file: string,
  get: (url: URL) => Promise<string>,
): Promise<SourceMap | undefined> {
  const address = /\/\/# sourceMappingURL=(\S+)\s*$/.exec(source)?.[1];
  if (!address) return undefined;
  try {
    const inline = /^data:[^,]*base64,(.*)/.exec(address)?.[1];
    const map = JSON.parse(
      inline ? Buffer.from(inline, 'base64').toString() : await get(new URL(address, url)),
    ) as SourceMap;
    const place = (name: string): string => {
      const bundled = /^\w+:\/\/[^/]*\/(.*)/.exec(name)?.[1];
      return bundled === undefined ? join(dirname(file), map.sourceRoot ?? '', name) : join(process.cwd(), bundled);
    };
    return { ...map, sourceRoot: '', sources: map.sources.map(place) };
  } catch {
    // Builds often name a map that is not shipped. The script is then reported as it is served.
    return undefined;
  }
}
