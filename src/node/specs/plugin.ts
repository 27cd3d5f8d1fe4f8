import { existsSync, readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { extname } from 'node:path';
import type { BuildOptions, OnResolveArgs, Plugin, PluginBuild, ResolveResult } from 'esbuild';
import { decode } from '../process/decode.js';
import type { BundleOptions } from '../settings/types.js';
import { SCRIPT } from './hints.js';
import { loaderOf } from './loaders.js';
import { contextsFor } from './require-context.js';
import { VIRTUAL } from './globals.js';

const FOR_NODE = 'A page spec imports "autowait", which is for Node specs. Import from "autowait/page" instead.';
/** Marks a question that is our own, so that it is not asked again. */
const OURS = Symbol('autowait');

export function isDependency(path: string): boolean {
  return /(^|[\\/])node_modules[\\/]/.test(path);
}

/** JSX needs no import where the project has a runtime for it. */
export function jsxFor(spec: string): BuildOptions {
  const jsxImportSource = ['react', 'preact'].find((name) => {
    try {
      return createRequire(spec).resolve(`${name}/jsx-runtime`);
    } catch {
      return false;
    }
  });
  return jsxImportSource ? { jsx: 'automatic', jsxImportSource } : {};
}

/** Finds and reads modules for the page. `sources` gets the text of the project's own. */
export function forPage(folder: string, options: BundleOptions, sources: Map<string, string>): Plugin {
  return {
    name: 'autowait',
    setup(bundler): void {
      bundler.onResolve({ filter: /./ }, (args) => {
        const { path, kind, pluginData } = args;
        if (pluginData === OURS) return undefined;
        if (kind === 'url-token' || kind === 'import-rule') return resolveInStyles(bundler, args);
        if (Object.hasOwn(VIRTUAL, path)) return { path, namespace: 'virtual' };
        if (path === 'autowait') return { errors: [{ text: FOR_NODE }] };
        return /^(supplied:)?(chai|sinon)$/.test(path) ? resolveSupplied(bundler, args, folder) : undefined;
      });
      bundler.onLoad({ filter: /./, namespace: 'virtual' }, ({ path }) => ({ contents: VIRTUAL[path] ?? '' }));
      bundler.onLoad({ filter: /./, namespace: 'file' }, ({ path, suffix }) => {
        if (suffix === '?raw') return { contents: decode(readFileSync(path)), loader: 'text' };
        if (suffix === '?url') return { contents: readFileSync(path), loader: 'file' };
        if (isDependency(path) || !SCRIPT.test(path)) return undefined;
        const source = decode(readFileSync(path));
        sources.set(path, source);
        // The automatic runtime would ignore the factory that the file names.
        const runtime = /@jsx\s/.test(source) && !source.includes('@jsxRuntime') ? '\n// @jsxRuntime classic' : '';
        return {
          contents: source + runtime + contextsFor(source, path),
          loader: options.loader?.[extname(path)] ?? loaderOf(path),
        };
      });
    },
  };
}

function ask(
  bundler: PluginBuild,
  path: string,
  { kind, importer, resolveDir }: OnResolveArgs,
): Promise<ResolveResult> {
  return bundler.resolve(path, { kind, importer, resolveDir, pluginData: OURS });
}

/** The user's own comes first. */
async function resolveSupplied(bundler: PluginBuild, args: OnResolveArgs, folder: string): Promise<ResolveResult> {
  const name = args.path.replace('supplied:', '');
  const own = await ask(bundler, name, name === args.path ? args : { ...args, resolveDir: folder });
  if (own.errors.length > 0) return ask(bundler, name, { ...args, resolveDir: __dirname });
  // Older versions of sinon name their sources, which need Node's modules, and have a browser build beside them.
  const built = own.path.replace(/lib(?=[\\/]sinon\.js$)/, 'pkg');
  return existsSync(built) ? { ...own, path: built } : own;
}

/** A URL that is no file of the project's is left to the browser. webpack marks a package with a tilde. */
async function resolveInStyles(bundler: PluginBuild, args: OnResolveArgs): Promise<Partial<ResolveResult> | undefined> {
  if (/^(\w+:|#|\/\/)/.test(args.path)) return undefined;
  const found = await ask(bundler, args.path.replace(/^~(?!\/)/, ''), args);
  return found.errors.length === 0 ? found : { path: args.path, external: true };
}
