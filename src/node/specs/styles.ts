import { relative } from 'node:path';
import type { Metafile } from 'esbuild';

/** Cuts the bundle's CSS into its sheets, each with the numbers of the spec files that import it. */
export function splitStyles(css: string, { inputs }: Metafile, files: string[]): Array<[css: string, files: number[]]> {
  if (!css.trim()) return [];
  const reached = files.map((file) => {
    const found = new Set([relative('.', file).replaceAll('\\', '/')]);
    for (const path of found) for (const imported of inputs[path]?.imports ?? []) found.add(imported.path);
    return found;
  });
  // A comment with its path stands ahead of each sheet.
  return css.split(/^(?=\/\* .+ \*\/$)/m).map((sheet) => {
    const path = /^\/\* (.+) \*\//.exec(sheet)?.[1] ?? '';
    const importers = [...files.keys()].filter((file) => reached[file]?.has(path));
    return [sheet, importers.length > 0 ? importers : [...files.keys()]];
  });
}
