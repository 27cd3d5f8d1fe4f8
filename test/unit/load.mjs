import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import fc from 'fast-check';

// A fixed seed, so that a failure can be repeated. SEED tries another.
fc.configureGlobal({ seed: Number(process.env.SEED ?? 20), numRuns: 500 });

/** Imports a module of the source. */
export async function load(path) {
  const entryPoints = [fileURLToPath(new URL(`../../src/${path}.ts`, import.meta.url))];
  const js = `import * as own from 'node:module'; const require = own.createRequire(${JSON.stringify(import.meta.url)});`;
  const options = {
    bundle: true,
    format: 'esm',
    platform: 'node',
    write: false,
    external: ['esbuild'],
    banner: { js },
  };
  const { outputFiles } = await build({ entryPoints, ...options });
  return import(`data:text/javascript;base64,${Buffer.from(outputFiles[0].contents).toString('base64')}`);
}
