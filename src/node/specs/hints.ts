import { existsSync, readFileSync, statSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { join, resolve } from 'node:path';
import { decode } from '../process/decode.js';

export const SCRIPT = /\.[cm]?[jt]sx?$/i;
/** It matches wherever a parser could find a use. */
const HINT = /['"`]autowait(\/page)?['"`]|(?<![\w$\\'"]|[^.]\.)S(?![\w$'"])/;
const IMPORT = /\b(?:from|import|require)\s*\(?\s*(?:\/\*.*?\*\/\s*)?['"`]([^'"`\s][^'"`\n]*)['"`]/g;
const ENDINGS = ['', '/index'].flatMap((name) =>
  ['', '.js', '.ts', '.tsx', '.jsx', '.mjs', '.cjs', '.json'].map((ending) => name + ending),
);

/** A quick look, with no parser, for files that may need a browser. Plain Node tests pay for nothing more. */
export class Hints {
  /** Of the files that were read: the packages that they import, and whether one may call `attach`. */
  readonly packages = new Set<string>();
  namesAttach = false;
  readonly #modules = new Map<string, { hints: boolean; imports: string[] }>();
  readonly #packages = new Map<string, boolean>();

  /** Whether `file`, or anything that it imports, might use autowait. */
  mayNeedBrowser(file: string, seen = new Set<string>()): boolean {
    if (seen.has(file) || !SCRIPT.test(file)) return false;
    seen.add(file);
    const module = this.#modules.get(file) ?? this.#read(file);
    this.#modules.set(file, module);
    return module.hints || module.imports.some((imported) => this.mayNeedBrowser(imported, seen));
  }

  /** A package counts if it depends on autowait. So does a name that is no package, and may be an alias. */
  mayLead(specifier: string, from: string): boolean {
    const name = /^(@[^/]+\/)?[^/]+/.exec(specifier)?.[0];
    if (!name || isBuiltin(specifier)) return false;
    const key = `${resolve(from, '..')} ${name}`;
    if (!this.#packages.has(key)) {
      const folders = createRequire(from).resolve.paths(name) ?? [];
      const manifest = folders.map((folder) => join(folder, name, 'package.json')).find(existsSync);
      this.#packages.set(key, !manifest || readFileSync(manifest, 'utf8').includes('"autowait":'));
    }
    return this.#packages.get(key) === true;
  }

  #read(file: string): { hints: boolean; imports: string[] } {
    const source = isFile(file) ? decode(readFileSync(file)) : '';
    const specifiers = [...source.matchAll(IMPORT)].map(([, specifier = '']) => specifier);
    for (const specifier of specifiers) this.packages.add(specifier.split('/')[0] ?? '');
    this.namesAttach ||= specifiers.includes('autowait') && /\battach\b/.test(source);
    const imports = specifiers
      .filter((specifier) => /^[./]/.test(specifier))
      .map((specifier) => fileAt(resolve(file, '..', specifier)));
    const isAlias = (specifier: string): boolean => /^[\w@#~$]\S*$/.test(specifier) && this.mayLead(specifier, file);
    return {
      // What is not found here, the bundler may find.
      hints: HINT.test(source) || imports.includes(undefined) || specifiers.some(isAlias),
      imports: imports.filter((path) => path !== undefined),
    };
  }
}

function fileAt(path: string): string | undefined {
  const typed = [path.replace(/js$/, 'ts'), path.replace(/jsx?$/, 'tsx')];
  return [...ENDINGS.map((ending) => path + ending), ...typed].find(isFile);
}

function isFile(path: string): boolean {
  try {
    return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    // Text that only looks like an import can name a path through a file.
    return false;
  }
}
