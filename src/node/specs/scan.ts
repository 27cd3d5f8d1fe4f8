import { readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import type { Plugin } from 'esbuild';
import { decode } from '../process/decode.js';
import type { BundleOptions } from '../settings/types.js';
import { loaderOf } from './loaders.js';
import { FREE, Outline } from './outline.js';
import { parse } from './syntax.js';

/** Besides `S`, what a file may count on that has always run in the page. */
const PAGE_GLOBALS = ['expect', 'assert', 'chai', 'sinon', 'wait', 'window', 'document'];

export interface Scan {
  outline: Outline;
  /** The file that each specifier leads to, of those that were to be followed. */
  paths: Map<string, string>;
}

/** Parses one module, so that comments, strings and a declared `S` do not count. */
export async function scan(
  file: string,
  options: BundleOptions,
  follows: (specifier: string) => boolean,
): Promise<Scan> {
  const source = decode(readFileSync(file));
  const outline = await outlineOf(source, file).catch(() => new Outline(parse(guess(source)).body));
  return { outline, paths: await resolveAll([...outline.specifiers].filter(follows), file, options) };
}

async function outlineOf(source: string, file: string): Promise<Outline> {
  const { transform } = require('esbuild') as typeof import('esbuild');
  const { code } = await transform(source, {
    loader: loaderOf(file),
    target: 'es2022',
    define: Object.fromEntries(['S', ...PAGE_GLOBALS].map((name) => [name, FREE + name])),
    tsconfigRaw: { compilerOptions: { experimentalDecorators: true } },
  });
  return new Outline(parse(code).body);
}

/** Code that stands for a file which cannot be parsed. A good guess gets its error reported by the right loader. */
function guess(source: string): string {
  const usesS = /(?<![\w$.])S\(/.test(source) && !/\b(const|let|var|function|import)\b[^=;(]*\bS\b/.test(source);
  const ours = source.match(/(?<=(from|import|require\()\s*['"])autowait(\/page)?(?=['"])/g) ?? [];
  return [usesS ? `${FREE}S` : '', ...ours.map((name) => `require("${name}")`)].join(';');
}

/** As the bundler would, with a tsconfig's paths and the user's aliases. */
async function resolveAll(specifiers: string[], importer: string, options: BundleOptions): Promise<Scan['paths']> {
  const { build } = require('esbuild') as typeof import('esbuild');
  const paths = new Map<string, string>();
  if (specifiers.length === 0) return paths;
  const resolver: Plugin = {
    name: 'autowait',
    setup: (bundler) =>
      bundler.onStart(async () => {
        const from = { kind: 'import-statement', importer, resolveDir: dirname(importer) } as const;
        for (const specifier of specifiers) paths.set(specifier, (await bundler.resolve(specifier, from)).path);
      }),
  };
  const plugins = [...(options.plugins ?? []), resolver];
  const quietly = { bundle: true, write: false, logLevel: 'silent' } as const;
  // What is wrong with the options is reported if there turns out to be a page spec.
  await build({ ...options, ...quietly, stdin: { contents: '' }, plugins }).catch(() => undefined);
  return paths;
}
