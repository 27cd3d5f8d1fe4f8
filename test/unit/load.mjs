import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import fc from 'fast-check';

// A fixed seed, so that a failure can be repeated. SEED tries another.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20), numRuns: 500 });

/** Imports a module of the source. */
export async function load(path) {
  const entryPoints = [fileURLToPath(new URL(`../../src/${path}.ts`, import.meta.url))];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', platform: 'node', write: false });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`);
}
