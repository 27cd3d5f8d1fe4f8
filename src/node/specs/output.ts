/**
 * Changes to esbuild's output, for what it cannot do to one module alone. Each keeps every line where it is, so that
 * the source map still holds.
 */
import type { SourceMap } from 'node:module';
import { resolve } from 'node:path';
import type { Program } from 'acorn';
import type { Metafile } from 'esbuild';
import { applyEdits, type Edit } from './edits.js';
import { startImportsTogether } from './import-order.js';
import { restoreNames } from './names.js';
import { CONTEXT } from './require-context.js';
import type { Environment } from './environment.js';
import { isDependency } from './plugin.js';
import { BUNDLE } from './globals.js';
import { isName, parse, walk } from './syntax.js';

const SAYS_STRICT = /^(?:\s|(?:\/\/|#!).*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*(['"])use strict\1/;
/** esbuild's two ways to wrap a module in a function that runs it once. The page is to hear of each call. */
const WATCH = ['__esm', '__commonJS']
  .map((name) => `var ${name} = ((wrap) => (...parts) => ${BUNDLE}.watch(wrap(...parts)))(${name});`)
  .join('');

/** `sources` holds the text of the project's own scripts. */
export function finish(
  output: string,
  map: SourceMap,
  { inputs }: Metafile,
  sources: Map<string, string>,
  environment: Environment,
): string {
  const program = modulesOf(parse(output));
  const code = applyEdits(output, [...restoreNames(output, program, map), ...startImportsTogether(output, program)]);
  // A comment with its path stands ahead of each module.
  const heads = [...code.matchAll(/^ *\/\/ (.+)$/gm)].filter(([, path = '']) => Object.hasOwn(inputs, path));
  const modules = heads.map(({ 1: path = '', index }, at) => {
    const text = code.slice(index, heads[at + 1]?.index);
    const source = sources.get(resolve(path));
    if (isDependency(path) || at === heads.length - 1) return text;
    const isStrict = inputs[path]?.format === 'esm' || source === undefined || SAYS_STRICT.test(source);
    return environment.adopt(isStrict ? strict(text) : sloppy(text));
  });
  const start = code.slice(0, heads[0]?.index).replace(/^"use strict";/, '');
  return [start, WATCH, `var ${CONTEXT};`, environment.code, ...modules].join('');
}

/** The bundle is one function, which is called at once. */
function modulesOf(bundle: Program): Program {
  let body: Program['body'] | undefined;
  walk(bundle, (node) => {
    if (node.type === 'BlockStatement') body ??= node.body;
    return !body;
  });
  return { ...bundle, body: body ?? [] };
}

/** The bundle is one script, in which a module would lose its strictness. */
function strict(code: string): string {
  const edits: Edit[] = [];
  for (const node of parse(code).body) {
    if (node.type === 'FunctionDeclaration') {
      const { name, start, end } = node.id;
      edits.push([node.start, end, `var ${name}; (() => { "use strict"; ${name} = ${code.slice(node.start, start)}`]);
      edits.push([node.end, node.end, ' })();']);
    }
    const wrapper = node.type === 'VariableDeclaration' ? node.declarations[0]?.init : undefined;
    if (wrapper?.type !== 'CallExpression' || !isName(wrapper.callee, '__esm')) continue;
    edits.push([wrapper.start, wrapper.start, '(() => { "use strict"; return '], [wrapper.end, wrapper.end, ' })()']);
  }
  return applyEdits(code, edits);
}

/** A tsconfig that asks for it has esbuild make every script strict. */
function sloppy(code: string): string {
  return code.replace(/(= __commonJS\(\{\n.*\{\n *)"use strict";/, '$1');
}
