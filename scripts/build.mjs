// Builds dist/. `--no-types` skips the type check and the declarations.
import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const require = createRequire(import.meta.url);
process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const withTypes = !process.argv.includes('--no-types');
if (withTypes) rmSync('dist', { recursive: true, force: true });

const forBrowser = { bundle: true, format: 'iife', target: 'es2022', loader: { '.css': 'text' }, logLevel: 'warning' };

// A page may replace these with its own, as Angular does with Promise. Our scripts run first, and keep the browser's.
const BUILT_INS = 'const { AbortController, Map, Promise, Set, URL, WeakMap, WeakSet } = globalThis;';

// The probe is one function of its settings, so that it can hand its own text to a blank frame.
const { outputFiles } = await build({
  ...forBrowser,
  entryPoints: ['src/web/probe/index.ts'],
  globalName: 'parts',
  minify: true,
  write: false,
});
const ownText = '() => `(${probe})(${JSON.stringify(config)})\\n//# source` + `URL=/__autowait__/probe.js`';
const probe = `function probe(config) {${BUILT_INS}${outputFiles[0].text}parts.install(config, ${ownText});}`;

const jquerySource = readFileSync(require.resolve('jquery'), 'utf8')
  .replace(/\.innerHTML =\s(.*?);$/gms, '.innerHTML = trust($1);')
  // Its tests of the browser need no place in the page, where the app's observers would see them.
  .replaceAll('documentElement.appendChild( el )', 'el')
  // The page is ready by then, and a timer would count as the work of the step that first used S.
  .replace('window.setTimeout( jQuery.ready )', 'jQuery.ready()');

// Ours, for an app with no jQuery of its own. It is a function of the window that it is to work on, and of a way to
// make its markup pass Trusted Types.
const jquery = {
  name: 'jquery',
  setup(bundler) {
    bundler.onResolve({ filter: /^jquery$/ }, () => ({ path: 'jquery', namespace: 'factory' }));
    bundler.onLoad({ filter: /./, namespace: 'factory' }, () => ({
      contents: `module.exports = (window, trust) => { const module = { exports: {} }, define = undefined;
        ${jquerySource}
        return module.exports; };`,
    }));
  },
};

await Promise.all([
  build({
    ...forBrowser,
    entryPoints: {
      harness: 'src/web/entries/harness.ts',
      runner: 'src/web/entries/runner.ts',
      serve: 'src/web/entries/serve.ts',
      injected: 'src/web/entries/injected.ts',
      reset: 'src/web/entries/reset.ts',
      'service-worker': 'src/web/entries/service-worker.ts',
      viewer: 'src/web/viewer/index.ts',
    },
    outdir: 'dist/browser',
    banner: { js: `{${BUILT_INS}` },
    footer: { js: '}' },
    plugins: [jquery],
    minify: true,
  }),
  build({
    ...forBrowser,
    entryPoints: ['src/web/entries/snapshot.ts'],
    outdir: 'dist/browser',
    // The library sets timers for frames and sheets that load later. They would count as the app's work.
    banner: { js: `{${BUILT_INS} const setTimeout = () => 0, clearTimeout = () => {};` },
    footer: { js: '}' },
    minify: true,
  }),
  build({
    ...forBrowser,
    entryPoints: { autowait: 'src/web/entries/drop-in.ts' },
    outdir: 'dist',
    plugins: [jquery],
    minify: true,
    banner: { js: `((probe) => {${BUILT_INS}` },
    footer: { js: `})(${probe});` },
  }),
  build({
    entryPoints: {
      main: 'src/index.ts',
      cli: 'src/cli.ts',
      'page-in-node': 'src/node/specs/page-in-node.ts',
      reaper: 'src/node/process/reaper.ts',
    },
    outdir: 'dist',
    bundle: true,
    platform: 'node',
    target: 'node20',
    packages: 'external',
    logLevel: 'warning',
  }),
]);
writeFileSync('dist/browser/probe.js', probe);
// To find the exports of CommonJS, an import reads the whole file. That takes longer than to run it.
const [names] = /^0 && \(module\.exports = [^]*/m.exec(readFileSync('dist/main.js', 'utf8'));
writeFileSync('dist/index.js', `const main = require('./main.js');\nmodule.exports = main;\n${names}`);
const page = { ...forBrowser, entryPoints: ['src/web/helpers/index.ts'], plugins: [jquery], format: 'esm' };
const [{ exports: helpers }] = Object.values((await build({ ...page, write: false, metafile: true })).metafile.outputs);
const refusals = helpers.map((name) => `exports.${name} = helper;\n`).join('');
writeFileSync('dist/page.js', `const { helper } = require('./page-in-node.js');\n${refusals}`);
writeFileSync('dist/globals.js', '// Only its types matter.\n');
writeFileSync('dist/runner-url.html', '<!-- Stands for the page that the "runnerUrl" setting names. -->\n');
chmodSync('dist/cli.js', 0o755);

if (withTypes) {
  const tsc = join(dirname(require.resolve('typescript/package.json')), 'bin/tsc');
  for (const project of ['.', 'src/web']) execFileSync(process.execPath, [tsc, '-p', project], { stdio: 'inherit' });
}
