import { nearest } from '../../core/text/nearest.js';
import { BUNDLE_OPTIONS, type BundleOptions } from './types.js';
import { Expected, list, path, record } from './values.js';

/** esbuild checks the values. Paths start from `folder`, as in every setting. */
export function bundle(value: unknown, folder: string): BundleOptions {
  const options = { ...record(value) };
  const unknown = Object.keys(options).find((name) => !BUNDLE_OPTIONS.some((known) => known === name));
  if (unknown)
    throw new Expected(
      `an object with some of ${BUNDLE_OPTIONS.join(', ')}. For "${unknown}", did you mean "${nearest(unknown, BUNDLE_OPTIONS)}"?`,
    );
  const place = (target: unknown): unknown => (/^\.\.?($|[\\/])/.test(String(target)) ? path(target, folder) : target);
  if (options.alias)
    options.alias = Object.fromEntries(Object.entries(record(options.alias)).map(([name, to]) => [name, place(to)]));
  if (options.inject) options.inject = list(options.inject).map(place);
  if (options.nodePaths) options.nodePaths = list(options.nodePaths).map((one) => path(one, folder));
  if (options.plugins && !Array.isArray(options.plugins)) throw new Expected('an object whose "plugins" is a list');
  return options as BundleOptions;
}
