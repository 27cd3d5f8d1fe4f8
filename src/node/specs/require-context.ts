/** webpack's `require.context`, with which a Karma project's entry file gathers its specs. */
import { readdirSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { AnyNode } from 'acorn';

/** What `require.context` becomes. A file that calls it is given its own, and in others it is undefined. */
export const CONTEXT = '__autowait_context';

const DEFAULTS = '(folder, deep = true, pattern = /^\\.\\/.*$/, mode = "sync")';

/** The code to add to the file at `path`. It goes at the end, so that every position stays as it is. */
export function contextsFor(source: string, path: string): string {
  if (!source.includes('require.context')) return '';
  const calls = [...source.matchAll(/\brequire\.context\s*\(/g)].flatMap(({ index }) => {
    const [folder, deep = true, pattern = /^\.\/.*$/] = literalsAt(source, index);
    if (typeof folder !== 'string' || !(pattern instanceof RegExp)) return [];
    const root = resolve(dirname(path), folder);
    const modules = filesIn(root, Boolean(deep), '.')
      .filter((key) => key.search(pattern) >= 0)
      .map((key) => `${JSON.stringify(key)}: () => require(${JSON.stringify(join(root, key))})`);
    return `${JSON.stringify(String([folder, Boolean(deep), pattern]))}: { ${modules} }`;
  });
  return `
function ${CONTEXT}${DEFAULTS} {
  const modules = { ${calls} }[String([folder, Boolean(deep), pattern])];
  if (!modules) throw new Error("The arguments of require.context must be literals, as in require.context('.', true, /spec/).");
  const load = (key) => {
    if (Object.hasOwn(modules, key)) return modules[key]();
    throw Object.assign(new Error("Cannot find module '" + key + "'"), { code: "MODULE_NOT_FOUND" });
  };
  const context = /^(sync|weak)$/.test(mode) ? load : async (key) => load(key);
  return Object.assign(context, { keys: () => Object.keys(modules), resolve: (key) => key, id: folder });
}`;
}

/** The arguments of the call at `index`. There are none if it stands in a comment, or one is no literal. */
function literalsAt(source: string, index: number): unknown[] {
  const { parseExpressionAt } = require('acorn') as typeof import('acorn');
  // The call may be the start of a longer expression, in any dialect. So each closing bracket is tried as its end.
  for (const { index: length } of source.slice(index, index + 1000).matchAll(/\)/g)) {
    try {
      const call: AnyNode = parseExpressionAt(source.slice(index, index + length + 1), 0, { ecmaVersion: 'latest' });
      const given = call.type === 'CallExpression' ? call.arguments : [];
      return given.every((node) => node.type === 'Literal') ? given.map(({ value }) => value) : [];
    } catch {
      continue;
    }
  }
  return [];
}

function filesIn(root: string, deep: boolean, folder: string): string[] {
  const isFolder = (key: string): boolean | undefined =>
    statSync(join(root, key), { throwIfNoEntry: false })?.isDirectory();
  if (!isFolder(folder)) return [];
  return readdirSync(join(root, folder))
    .filter((name) => !name.startsWith('.') && name !== 'node_modules')
    .map((name) => `${folder}/${name}`)
    .filter((key) => deep || !isFolder(key))
    .flatMap((key) => (isFolder(key) === false ? [key] : filesIn(root, deep, key)))
    .toSorted();
}
