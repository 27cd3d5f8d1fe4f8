import { readFileSync } from 'node:fs';
import { isBuiltin, SourceMap } from 'node:module';
import { dirname, relative, resolve } from 'node:path';
import type { BuildFailure, BuildResult, Message, Plugin, ResolveResult } from 'esbuild';
import { HELPERS, OWN_PATH, SPECS_KEY } from '../../core/protocol/index.js';
import { AutowaitError } from '../../core/text/errors.js';
import { loaderOf } from './classify.js';
import { decode } from '../process/decode.js';
import { SCRIPT } from './hints.js';

const BUNDLE = `globalThis[Symbol.for("${SPECS_KEY}")]`;
const INTERFACE =
  'describe context it specify before after beforeEach afterEach suite test setup teardown suiteSetup suiteTeardown xit xdescribe'.split(
    ' ',
  );
const VIRTUAL: Record<string, string> = {
  'autowait/page': `export const { ${HELPERS} } = ${BUNDLE}.helpers;`,
  'autowait/globals': '',
  // Each file has its own interface, so these look for it when they are called.
  mocha: `const late = (name) => Object.assign((...args) => globalThis[name](...args), {
      only: (...args) => globalThis[name].only(...args), skip: (...args) => globalThis[name].skip(...args) });
    ${INTERFACE.map((name) => `export const ${name} = late("${name}");`).join('')}`,
};
/** What a spec may use undeclared. A library goes into the bundle only if some file names it. */
const SUPPLIES = [
  { pattern: /\b(chai|expect)\b/, code: `provide("chai", require("supplied:chai")); provide("expect", chai.expect);` },
  { pattern: /\bsinon\b/, code: `const sinon = require("supplied:sinon"); provide("sinon", sinon.default ?? sinon);` },
];

/** Page specs as one script, with the way back to their sources. */
export class Bundle {
  #parsed: SourceMap | undefined;

  constructor(
    readonly code: string,
    readonly map: string,
    /** The files that went into it. */
    readonly inputs: string[],
  ) {}

  /** A bundle that only tells the page why there is none. */
  static failing(message: string): Bundle {
    return new Bundle(`${BUNDLE}.problem = ${JSON.stringify(message)};`, '{}', []);
  }

  /** Turns each position in the bundle that `text` mentions into one in a source file. */
  readonly locate = (text: string): string =>
    text.replace(
      new RegExp(`https?://[^\\s()]*${OWN_PATH}specs\\.js:(\\d+):(\\d+)`, 'g'),
      (whole, line: string, column: string) => {
        this.#parsed ??= new SourceMap(JSON.parse(this.map));
        const entry = this.#parsed.findEntry(Number(line) - 1, Number(column) - 1);
        return 'originalSource' in entry
          ? `${decodeURI(entry.originalSource)}:${entry.originalLine + 1}:${entry.originalColumn + 1}`
          : whole;
      },
    );
}

export async function bundleSpecs(
  files: string[],
  named = files.map((file) => decode(readFileSync(file))),
): Promise<Bundle> {
  const { build } = require('esbuild') as typeof import('esbuild');
  const supplies = SUPPLIES.filter(({ pattern }) => named.some((source) => pattern.test(source)));
  const loaders = files.map(
    (file) => `[${JSON.stringify(relative('.', file))}, () => import(${JSON.stringify(file)})]`,
  );
  const contents = `const { provide, files } = ${BUNDLE}; ${supplies.map(({ code }) => code).join('')} files.push(${loaders});`;
  const sources: string[] = [];
  const attempt = (format: 'iife' | 'esm'): Promise<BuildResult<{ write: false; metafile: true }>> =>
    build({
      stdin: { contents, resolveDir: process.cwd(), sourcefile: OWN_PATH },
      absWorkingDir: process.cwd(),
      outfile: 'specs.js',
      format,
      bundle: true,
      write: false,
      metafile: true,
      sourcemap: 'linked',
      target: 'es2022',
      charset: 'utf8',
      define: { global: 'globalThis', 'import.meta': '{}' },
      ...(format === 'esm' && { banner: { js: '(async () => {' }, footer: { js: '})();' } }),
      loader: { '.html': 'text', '.txt': 'text', '.css': 'empty' },
      logLevel: 'silent',
      plugins: [forPage(dirname(files[0] ?? '.'), sources)],
    });
  // The format for modules refuses some old syntax. Only `await` at the top level needs it.
  const { outputFiles, metafile } = await attempt('iife')
    .catch((failure: BuildFailure) =>
      /top-level await/i.test(failure.message) ? attempt('esm') : Promise.reject(failure),
    )
    .catch((failure: BuildFailure) =>
      Promise.reject(failure.errors ? new AutowaitError(describeErrors(failure.errors)) : failure),
    );
  const isMissing = SUPPLIES.some(
    (supply) => !supplies.includes(supply) && sources.some((source) => supply.pattern.test(source)),
  );
  if (isMissing) return bundleSpecs(files, [...named, ...sources]);
  const output = (ending: string): string => outputFiles.find(({ path }) => path.endsWith(ending))?.text ?? '';
  return new Bundle(
    output('.js'),
    output('.map'),
    Object.keys(metafile.inputs).map((input) => resolve(input)),
  );
}

function forPage(folder: string, sources: string[]): Plugin {
  return {
    name: 'autowait',
    setup(bundler): void {
      bundler.onResolve({ filter: /^[^./]/ }, async ({ path, kind, resolveDir, importer, pluginData }) => {
        if (pluginData) return undefined;
        if (Object.hasOwn(VIRTUAL, path)) return { path, namespace: 'virtual' };
        if (path === 'autowait')
          return {
            errors: [
              { text: 'A page spec imports "autowait", which is for Node specs. Import from "autowait/page" instead.' },
            ],
          };
        const name = /^(?:supplied:)?(chai|sinon)$/.exec(path)?.[1];
        if (!name) return undefined;
        // The user's own comes first.
        const from = (where: string): Promise<ResolveResult> =>
          bundler.resolve(name, { kind, importer, resolveDir: where, pluginData: true });
        const own = await from(path === name ? resolveDir : folder);
        return own.errors.length === 0 ? own : from(__dirname);
      });
      bundler.onLoad({ filter: /./, namespace: 'virtual' }, ({ path }) => ({ contents: VIRTUAL[path] ?? '' }));
      bundler.onLoad({ filter: new RegExp(SCRIPT.source), namespace: 'file' }, ({ path }) => {
        if (/[\\/]node_modules[\\/]/.test(path)) return undefined;
        const contents = decode(readFileSync(path));
        sources.push(contents);
        return { contents, loader: loaderOf(path) };
      });
    },
  };
}

function describeErrors(errors: Message[]): string {
  const described = errors.slice(0, 5).map((error) => {
    const { location } = error;
    const text = inOurWords(error.text);
    if (!location) return text;
    const { file, line, column, lineText } = location;
    return `${file}:${line}:${column + 1}: ${text}${lineText.length < 200 ? `\n    ${lineText}\n    ${' '.repeat(column)}^` : ''}`;
  });
  return ['The page specs could not be built. Fix this, and run again:', ...described].join('\n');
}

function inOurWords(text: string): string {
  const name = /^Could not resolve "(.*)"$/.exec(text)?.[1];
  if (!name || !isBuiltin(name)) return text;
  const advice = /assert/.test(name)
    ? 'Use the assert of chai.'
    : 'Move that code to a Node spec or a root hook, or reach it over HTTP.';
  return `"${name}" exists only in Node, and a page spec runs in the browser. ${advice}`;
}
