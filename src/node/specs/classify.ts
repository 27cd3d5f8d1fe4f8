import { readFileSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import type { Loader, Plugin } from 'esbuild';
import { decode } from '../process/decode.js';
import { Hints } from './hints.js';

export type SpecKind = 'plain' | 'node' | 'page' | 'runner';

const FREE_S = '__autowait_free_S__';

export function loaderOf(file: string): Loader {
  if (/\.[cm]?ts$/i.test(file)) return 'ts';
  return /\.tsx$/i.test(file) ? 'tsx' : 'jsx';
}

/** Tells which kind of spec a file is, from what it and its imports use. */
export class Classifier {
  readonly #hints = new Hints();
  readonly #scans = new Map<string, Promise<Scan>>();
  readonly #isListed: (path: string) => boolean;

  constructor(pageSpecs: string[]) {
    const globs = pageSpecs.flatMap((glob) => [glob, `${glob}/**`]);
    this.#isListed =
      globs.length > 0
        ? (require('picomatch') as typeof import('picomatch'))(globs, { dot: true })
        : (): boolean => false;
  }

  /** True is certain, and false is not. */
  isPlain(file: string): boolean {
    return !this.#byName(file) && !this.#hints.mayNeedBrowser(file);
  }

  async kindOf(file: string, seen = new Set<string>()): Promise<SpecKind> {
    const named = seen.size === 0 && this.#byName(file);
    if (named) return named;
    if (seen.has(file) || !this.#hints.mayNeedBrowser(file)) return 'plain';
    seen.add(file);
    if (!this.#scans.has(file)) this.#scans.set(file, scan(file, this.#hints));
    const { kind, imports } = await (this.#scans.get(file) as Promise<Scan>);
    if (kind === 'page') return kind;
    const kinds = [kind, ...(await Promise.all(imports.map((imported) => this.kindOf(imported, seen))))];
    return (['page', 'node'] as const).find((known) => kinds.includes(known)) ?? 'plain';
  }

  #byName(file: string): SpecKind | undefined {
    if (/\.x?html?$/i.test(file)) return 'runner';
    return this.#isListed(relative('.', file).replaceAll('\\', '/')) ? 'page' : undefined;
  }
}

interface Scan {
  kind: SpecKind;
  imports: string[];
}

/** Parses one module, so that comments, strings and a declared `S` do not count. */
async function scan(file: string, hints: Hints): Promise<Scan> {
  const { build } = require('esbuild') as typeof import('esbuild');
  const source = decode(readFileSync(file));
  const specifiers: string[] = [];
  const imports: string[] = [];
  const listImports: Plugin = {
    name: 'imports',
    setup: (bundler) =>
      bundler.onResolve({ filter: /./ }, async ({ path, kind, resolveDir, pluginData }) => {
        if (pluginData) return undefined;
        specifiers.push(path);
        const follows = !/^autowait(\/|$)/.test(path) && (/^[./]/.test(path) || hints.mayLead(path, file));
        if (follows) imports.push((await bundler.resolve(path, { kind, resolveDir, pluginData: true })).path);
        return { external: true };
      }),
  };
  let usesS: boolean;
  try {
    const stdin = { contents: source, loader: loaderOf(file), resolveDir: dirname(file) };
    const { outputFiles } = await build({
      stdin,
      bundle: true,
      format: 'esm',
      write: false,
      treeShaking: false,
      logLevel: 'silent',
      define: { S: FREE_S },
      plugins: [listImports],
    });
    usesS = outputFiles[0]?.text.includes(FREE_S) ?? false;
  } catch {
    // A good guess gets the syntax error reported by the right loader.
    usesS = /(?<![\w$.])S\(/.test(source) && !/\b(const|let|var|function|import)\b[^=;(]*\bS\b/.test(source);
    specifiers.push(...(source.match(/(?<=(from|import|require\()\s*['"])autowait(\/page)?(?=['"])/g) ?? []));
  }
  // A library that the user has made global may be called S too.
  const isPage = specifiers.includes('autowait/page') || (usesS && !('S' in globalThis));
  if (isPage) return { kind: 'page', imports };
  return { kind: specifiers.includes('autowait') ? 'node' : 'plain', imports };
}
