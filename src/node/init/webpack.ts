import { isAbsolute, relative } from 'node:path';
import type { Loader } from 'esbuild';
import type { BundleOptions } from '../settings/types.js';
import type { Foreign, Migration } from './migration.js';

/** The endings that a rule's pattern is tried with. */
const ENDINGS = '.css .html .svg .xml .bpmn .dmn .txt .md .hbs .tpl .graphql .yaml .yml .png .jpg .gif'.split(' ');
const LOADERS: Array<[RegExp, Loader]> = [
  [/asset\/source|raw-loader|html-loader/, 'text'],
  [/asset\/inline|url-loader/, 'dataurl'],
  [/asset|file-loader/, 'file'],
];
/** esbuild does the work of these. */
const BUILT_IN = /^(babel|ts|swc|esbuild|style|css|source-map)-loader$/;

export function fromWebpack({ resolve = {}, module, plugins = [] }: Foreign, { settings, left }: Migration): void {
  const bundle: BundleOptions = {};
  const aliases = Object.entries<string>(resolve.alias ?? {}).map(([name, to]) => [
    name.replace(/\$$/, ''),
    fromHere(to),
  ]);
  const folders = (resolve.modules ?? []).filter((name: string) => name !== 'node_modules');
  if (aliases.length > 0) bundle.alias = Object.fromEntries(aliases);
  if (folders.length > 0) bundle.nodePaths = folders.map(fromHere);
  if (resolve.mainFields) bundle.mainFields = resolve.mainFields;
  if (resolve.conditionNames) bundle.conditions = resolve.conditionNames;
  if (resolve.extensions) bundle.resolveExtensions = resolve.extensions.filter((one: string) => /^\.\w/.test(one));
  for (const { test, type, use, loader } of (module?.rules ?? []).filter(Boolean)) {
    const names = [type, use, loader]
      .flat()
      .flatMap((one) => one?.loader ?? one ?? [])
      .map(String);
    const [, kind] = LOADERS.find(([pattern]) => names.some((name) => pattern.test(name))) ?? [];
    const endings = kind && test instanceof RegExp ? ENDINGS.filter((ending) => `a${ending}`.search(test) >= 0) : [];
    for (const ending of endings) bundle.loader = { ...bundle.loader, [ending]: kind as Loader };
    if (endings.length === 0 && !names.every((name) => BUILT_IN.test(name)))
      left.push(
        `webpack's rule for ${String(test)} (${names.join(', ')}): add a "loader" or a plugin to the "bundle" setting.`,
      );
  }
  for (const plugin of plugins.filter(Boolean))
    if (
      plugin.definitions &&
      plugin.constructor.name === 'DefinePlugin' &&
      Object.values(plugin.definitions).every((value) => typeof value !== 'object')
    )
      bundle.define = {
        ...bundle.define,
        ...Object.fromEntries(Object.entries(plugin.definitions).map(([name, value]) => [name, String(value)])),
      };
    else left.push(`webpack's ${plugin.constructor.name}: see the "bundle" setting.`);
  if (Object.keys(bundle).length > 0) settings.bundle = bundle;
}

function fromHere(path: string): string {
  return isAbsolute(String(path)) ? `./${relative('.', path).replaceAll('\\', '/')}` : path;
}
