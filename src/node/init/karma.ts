import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import picomatch from 'picomatch';
import { BUNDLE_OPTIONS } from '../settings/types.js';
import { carryBrowsers, carryMochaOptions, type Foreign, listRest, type Migration } from './migration.js';
import { fromWebpack } from './webpack.js';

const RUNNER_PAGE = 'test/runner.html';
const BUNDLERS = /^(webpack|esbuild|rollup|browserify|karma-typescript|vite)$/;
const HANDLED =
  /^(basePath|files|exclude|frameworks|preprocessors|webpack\w*|custom\w+File|esbuild|client|browsers|reporters|plugins|port|colors|logLevel|autoWatch\w*|singleRun|concurrency|restartOnFileChange|hostname|browser\w+|captureTimeout|\w+Reporter)$/;
const ADVICE = {
  customLaunchers: 'put the flags of a browser in the "capabilities" setting.',
  proxies: 'answer those requests with network.stub(), or from a server in the "app" setting.',
};
/** The scripts that Karma's frameworks add to the page. */
const SCRIPTS: Record<string, string[]> = {
  chai: ['chai/chai.js'],
  sinon: ['sinon/pkg/sinon.js'],
  'sinon-chai': ['chai/chai.js', 'sinon/pkg/sinon.js', 'sinon-chai/lib/sinon-chai.js'],
};

/** Calls a Karma config's function, as Karma does. */
export async function readKarma(define: (config: Foreign) => unknown): Promise<Foreign> {
  const values: Foreign = {};
  await define(Object.setPrototypeOf(values, { set: (more: Foreign) => Object.assign(values, more) }));
  return values;
}

export function fromKarma(config: Foreign, folder: string, migration: Migration): void {
  const { settings, mocha, left } = migration;
  const place = (glob: string): string =>
    relative('.', resolve(folder, config.basePath ?? '', glob)).replaceAll('\\', '/');
  const entries: Foreign[] = (config.files ?? []).map((one: Foreign | string) =>
    typeof one === 'string' ? { pattern: one } : one,
  );
  const globs = entries.filter(({ included }) => included !== false).map(({ pattern }) => place(pattern));
  const excluded: string[] = (config.exclude ?? []).map(place);
  const frameworks: string[] = config.frameworks ?? [];
  const preprocessors = new Set<string>(Object.values<string[]>(config.preprocessors ?? {}).flat());
  const isBundled = [...preprocessors, ...frameworks].some((name) => BUNDLERS.test(name));
  if (!frameworks.includes('mocha')) left.push('frameworks: it does not name mocha, and autowait runs no other.');

  if (isBundled) {
    settings.pageSpecs = mocha.spec = globs;
    if (excluded.length > 0) mocha.ignore = excluded;
    carryBundler(config, migration);
    for (const { pattern } of entries.filter(({ included }) => included === false))
      left.push(`${pattern} is not served under /base/. Name its folder in the "app" setting, or import it.`);
    if (config.customContextFile) left.push('customContextFile: import what it loads from a file with no tests.');
  } else {
    // Plain scripts share their globals, which the modules of a bundle do not.
    const scripts = [
      ...frameworks.flatMap((name) => SCRIPTS[name] ?? []).map((path) => `node_modules/${path}`),
      ...globs.flatMap((glob) => expand(glob, excluded)),
    ];
    const modules = entries
      .filter(({ type }) => type === 'module')
      .flatMap(({ pattern }) => expand(place(pattern), []));
    const context = config.customContextFile ? readFileSync(place(config.customContextFile), 'utf8') : '';
    const head = /<head[^>]*>(.*)<\/head>/is.exec(context)?.[1]?.trim() ?? '<meta charset="utf-8">';
    if (context) left.push(`customContextFile: ${RUNNER_PAGE} has its head, but not its body.`);
    migration.files[RUNNER_PAGE] = runnerPage(head, [...new Set(scripts)], modules, config.client ?? {});
    mocha.spec = [RUNNER_PAGE];
    left.push(`files: ${RUNNER_PAGE} lists those that match today. Add a tag for each new one.`);
  }
  const known = (name: string): boolean =>
    /^(mocha|chai|sinon|sourcemap|coverage)$/.test(name) || BUNDLERS.test(name) || (!isBundled && name in SCRIPTS);
  for (const name of frameworks.filter((one) => !known(one)))
    left.push(`The framework ${name}: load it from a file with no tests, ahead of the specs.`);
  for (const name of [...preprocessors].filter((one) => !known(one)))
    left.push(`The preprocessor ${name}: see the "bundle" setting.`);
  if (config.reporters?.includes('coverage')) left.push('The coverage reporter: turn on the "coverage" setting.');
  carryMochaOptions(migration, 'client.mocha', config.client?.mocha);
  carryBrowsers(
    migration,
    (config.browsers ?? []).map((name: string) => config.customLaunchers?.[name]?.base ?? name),
  );
  listRest(migration, config, HANDLED, ADVICE);
}

function carryBundler({ webpack, esbuild }: Foreign, migration: Migration): void {
  const { settings, left } = migration;
  if (webpack) return fromWebpack(webpack, migration);
  for (const [name, value] of Object.entries<unknown>(esbuild ?? {}))
    if (name === 'singleBundle') settings.isolate = value === false && 'file';
    else if (name !== 'plugins' && BUNDLE_OPTIONS.some((known) => known === name))
      settings.bundle = { ...settings.bundle, [name]: value };
    else if (!/^(target|sourcemap)$/.test(name)) left.push(`esbuild.${name}: see the "bundle" setting.`);
}

function expand(glob: string, excluded: string[]): string[] {
  const { base, isGlob } = picomatch.scan(glob);
  if (!isGlob) return [glob];
  const matches = picomatch(glob, { ignore: excluded });
  const found = existsSync(base || '.') ? readdirSync(base || '.', { recursive: true, encoding: 'utf8' }) : [];
  return found
    .map((name) => join(base, name).replaceAll('\\', '/'))
    .filter((path) => matches(path))
    .toSorted();
}

function runnerPage(head: string, paths: string[], modules: string[], client: Foreign): string {
  const ui: string = client.mocha?.ui ?? 'bdd';
  const tagOf = (path: string): string => {
    const url = `/base/${path.split('/').map(encodeURIComponent).join('/')}`;
    if (path.endsWith('.css')) return `<link rel="stylesheet" href="${url}">`;
    const tag = `<script ${modules.includes(path) ? 'type="module" ' : ''}src="${url}"></script>`;
    return path.endsWith('/chai/chai.js')
      ? `${tag}\n<script>var { assert, expect } = chai, should = chai.should();</script>`
      : tag;
  };
  return `<!doctype html>
${head}
<body>
<script>var __karma__ = { config: ${JSON.stringify({ args: [], ...client }).replaceAll('<', '\\u003c')} };</script>
<script src="/node_modules/mocha/mocha.js"></script>
<script>mocha.setup({ ui: '${encodeURIComponent(ui)}', reporter: 'dot' });</script>
${paths.map(tagOf).join('\n')}
<script type="module">mocha.run();</script>
`;
}
