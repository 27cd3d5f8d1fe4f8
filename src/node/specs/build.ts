import { existsSync, readFileSync } from 'node:fs';
import { SourceMap } from 'node:module';
import { dirname, relative, resolve } from 'node:path';
import type { BuildFailure, BuildOptions, BuildResult } from 'esbuild';
import { OWN_PATH } from '../../core/protocol/index.js';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { decode } from '../process/decode.js';
import { notice } from '../process/notice.js';
import type { BundleOptions } from '../settings/types.js';
import { CHANGES_OF_MEANING, describeErrors, describeWarnings } from './build-errors.js';
import { ASSETS, Bundle } from './bundle.js';
import { Environment } from './environment.js';
import { LOADERS } from './loaders.js';
import { finish } from './output.js';
import { forPage, jsxFor } from './plugin.js';
import { CONTEXT } from './require-context.js';
import { splitStyles } from './styles.js';
import { BUNDLE, globalsFor, jQueryFor, sessionFor } from './globals.js';

type Result = BuildResult<{ write: false; metafile: true }>;

export interface Built {
  /** Absent if no file could be built. */
  bundle: Bundle | undefined;
  /** The files that are in it. */
  files: string[];
  /** Why each of the others is not. */
  problems: Map<string, string>;
}

/** Bundles those of `files` that can be. */
export async function bundleSpecs(files: string[], options: BundleOptions): Promise<Built> {
  const problems = new Map<string, string>();
  const attempt = async (some: string[]): Promise<Bundle | undefined> => {
    try {
      return some.length > 0 ? await bundleAll(some, options) : undefined;
    } catch (error) {
      const { errors } = error as Partial<BuildFailure>;
      if (!errors) throw error;
      const half = some.length >> 1;
      if (half > 0) await Promise.all([attempt(some.slice(0, half)), attempt(some.slice(half))]);
      else problems.set(some[0] as string, describeErrors(errors));
      return undefined;
    }
  };
  const whole = await attempt(files);
  if (!whole) await checkOptions(options);
  const rest = files.filter((file) => !problems.has(file));
  const bundle = whole ?? (rest.length > 0 ? await bundleAll(rest, options) : undefined);
  if (bundle?.warnings) notice(bundle.warnings);
  return { bundle, files: rest, problems };
}

async function checkOptions(options: BundleOptions): Promise<void> {
  const { build } = require('esbuild') as typeof import('esbuild');
  try {
    await build({ ...options, stdin: { contents: '' }, bundle: true, write: false, logLevel: 'silent' });
  } catch (error) {
    const cause = (error as Partial<BuildFailure>).errors?.[0]?.text ?? messageOf(error);
    throw new AutowaitError(`esbuild refuses the "bundle" setting: ${cause}. Correct that setting.`);
  }
}

async function bundleAll(
  files: string[],
  options: BundleOptions,
  supplies = globalsFor(files.map((file) => decode(readFileSync(file)))),
): Promise<Bundle> {
  const [first = '.'] = files;
  const sources = new Map<string, string>();
  const environment = new Environment();
  const { outputFiles, metafile, warnings } = await buildLeniently({
    ...jsxFor(first),
    ...options,
    stdin: { contents: entryOf(files, supplies), resolveDir: process.cwd(), sourcefile: OWN_PATH },
    define: {
      global: 'globalThis',
      'import.meta': '{}',
      'require.context': CONTEXT,
      ...environment.define,
      ...options.define,
    },
    loader: { ...LOADERS, ...options.loader },
    plugins: [...(options.plugins ?? []), forPage(dirname(first), options, sources)],
  });
  const needed = globalsFor([...sources.values()]);
  if (needed.length > supplies.length) return bundleAll(files, options, needed);

  const outputs = new Map(outputFiles.map((file) => [relative('.', file.path).replaceAll('\\', '/'), file]));
  const textOf = (name: string): string => outputs.get(name)?.text ?? '';
  const inputs = Object.keys(metafile.inputs).map((input) => resolve(input));
  const styles = splitStyles(textOf('specs.css').replace(/\/\*# sourceMappingURL.*/, ''), metafile, files);
  const map = new SourceMap(JSON.parse(textOf('specs.js.map')));
  const code = finish(textOf('specs.js'), map, metafile, sources, environment);
  const assets = [...outputs].filter(([name]) => name.startsWith(`${ASSETS}/`));
  return new Bundle(
    `${code}\n${BUNDLE}.styles = ${JSON.stringify(styles)};${jQueryFor(inputs)}${sessionFor(inputs)}`,
    textOf('specs.js.map'),
    inputs,
    new Map(assets.map(([name, { contents }]) => [name, Buffer.from(contents)])),
    describeWarnings(warnings),
  );
}

function entryOf(files: string[], supplies: string): string {
  const { stringify } = JSON;
  const loaders = files.map(
    (file) => `[${stringify(relative('.', file))}, ${stringify(file)}, () => import(${stringify(file)})]`,
  );
  return `const { provide, files } = ${BUNDLE}; ${supplies} files.push(${loaders});`;
}

/** Each of these refuses some code that is fine elsewhere, so it is given way only when it does. */
const FALLBACKS: Array<[refusal: RegExp, options: () => BuildOptions]> = [
  [/top-level await/i, () => ({ format: 'esm', banner: { js: '(async () => {' }, footer: { js: '})();' } })],
  [
    /"(alwaysStrict|strict)" setting/,
    () => {
      const base = existsSync('tsconfig.json') ? { extends: './tsconfig.json' } : {};
      return { tsconfigRaw: JSON.stringify({ ...base, compilerOptions: { alwaysStrict: false } }) };
    },
  ],
];

async function buildLeniently(options: BuildOptions, fallbacks = FALLBACKS): Promise<Result> {
  const { build } = require('esbuild') as typeof import('esbuild');
  try {
    return await build({
      format: 'iife',
      ...options,
      absWorkingDir: process.cwd(),
      outfile: 'specs.js',
      assetNames: `${ASSETS}/[hash]/[name]`,
      publicPath: OWN_PATH,
      bundle: true,
      // A browser runs all that is imported, whatever a package says of its side effects.
      ignoreAnnotations: true,
      treeShaking: false,
      logOverride: Object.fromEntries(CHANGES_OF_MEANING.map((id) => [id, 'warning' as const])),
      write: false,
      metafile: true,
      sourcemap: 'linked',
      target: 'es2022',
      charset: 'utf8',
      logLevel: 'silent',
    });
  } catch (error) {
    const texts = (error as Partial<BuildFailure>).errors?.flatMap((one) => [one, ...one.notes]) ?? [];
    const fallback = fallbacks.find(([refusal]) => texts.some(({ text }) => refusal.test(text)));
    if (!fallback) throw error;
    return buildLeniently(
      { ...options, ...fallback[1]() },
      fallbacks.filter((other) => other !== fallback),
    );
  }
}
