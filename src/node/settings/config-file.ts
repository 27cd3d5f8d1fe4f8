import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { pathToFileURL } from 'node:url';
import { AutowaitError, messageOf } from '../../core/text/errors.js';
import { decode } from '../process/decode.js';

export interface ConfigFile {
  path: string;
  values: Record<string, unknown>;
}

const NAMES = ['js', 'mjs', 'cjs', 'ts', 'json'].map((extension) => `autowait.config.${extension}`);

/** Reads the nearest config file, looking up from `folder` as far as the package's root. */
export async function readConfigFile(folder = process.cwd()): Promise<ConfigFile | undefined> {
  const [name, another] = NAMES.filter((candidate) => existsSync(join(folder, candidate)));
  if (another) throw new AutowaitError(`Found both ${name} and ${another}. Keep one of them.`);
  if (!name) {
    const isTop = existsSync(join(folder, 'package.json')) || dirname(folder) === folder;
    return isTop ? undefined : readConfigFile(dirname(folder));
  }
  const path = join(folder, name);
  let values: unknown;
  try {
    values = await evaluate(path);
  } catch (error) {
    throw new AutowaitError(`Could not read ${relative('.', path)}: ${messageOf(error)}\nFix that file and run again.`);
  }
  if (typeof values !== 'object' || !values || Array.isArray(values)) {
    throw new AutowaitError(
      `${relative('.', path)} must export an object of settings, such as { app: "localhost:3000" }.`,
    );
  }
  return { path, values: values as Record<string, unknown> };
}

async function evaluate(path: string): Promise<unknown> {
  const bytes = readFileSync(path);
  const source = decode(bytes);
  if (path.endsWith('.json')) return JSON.parse(source);
  // Node 20 reads neither TypeScript, nor other encodings, nor `export` in a CommonJS package.
  const isPlain = !path.endsWith('.ts') && bytes.equals(Buffer.from(source));
  if (isPlain && !(path.endsWith('.js') && /^export\s/m.test(source))) return exported(path);

  const { build } = await import('esbuild');
  const isCommonJs = !/^(export|import)\s/m.test(source);
  const { outputFiles } = await build({
    stdin: { contents: source, sourcefile: path, resolveDir: dirname(path), loader: 'ts' },
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: isCommonJs ? 'cjs' : 'esm',
    define: { __dirname: JSON.stringify(dirname(path)) },
    write: false,
    logLevel: 'silent',
  });
  // Beside the original, where its packages resolve.
  const compiled = join(dirname(path), `.autowait.config.${process.pid}.${isCommonJs ? 'cjs' : 'mjs'}`);
  writeFileSync(compiled, outputFiles[0]?.text ?? '');
  try {
    return await exported(compiled);
  } finally {
    rmSync(compiled, { force: true });
  }
}

async function exported(path: string): Promise<unknown> {
  const module = (await import(pathToFileURL(path).href)) as { default?: { default?: unknown } };
  return module.default?.default ?? module.default ?? { ...module };
}
