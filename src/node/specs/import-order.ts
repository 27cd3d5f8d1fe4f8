import type { AnyNode, Program } from 'acorn';
import type { Edit } from './edits.js';
import { isName, walk } from './syntax.js';

/**
 * While one import awaits at its top level, a browser goes on to the next. esbuild's output waits, so these edits start
 * all of a module's imports first.
 */
export function startImportsTogether(code: string, program: Program): Edit[] {
  const edits: Edit[] = [];
  if (!code.includes('await init_')) return edits;
  walk(program, (node) => {
    if (node.type !== 'CallExpression' || !isName(node.callee, '__esm')) return node.type !== 'BlockStatement';
    const [table] = node.arguments;
    const module =
      table?.type === 'ObjectExpression' && table.properties[0]?.type === 'Property' && table.properties[0].value;
    if (!module || module.type !== 'FunctionExpression') return false;
    const { body } = module.body;
    const end = body.findIndex((statement) => !IMPORT.test(code.slice(statement.start, statement.end)));
    const imports = body.slice(0, end === -1 ? undefined : end);
    const awaited = imports.flatMap(awaitedBy);
    const last = imports.at(-1)?.end ?? 0;
    for (const { start, argument } of awaited) edits.push([start, argument.start, '']);
    // A second call gives the promise of the first.
    const calls = awaited.map(({ argument }) => code.slice(argument.start, argument.end));
    if (calls.length > 0) edits.push([last, last, ` await Promise.all([${calls}]);`]);
    return false;
  });
  return edits;
}

const IMPORT = /^((await )?init_[\w$]+\(\)|import_[\w$]+ = __toESM\(.*\)|__reExport\(.*\)|"use strict");$/;

function awaitedBy(statement: AnyNode): Array<AnyNode & { type: 'AwaitExpression' }> {
  return statement.type === 'ExpressionStatement' && statement.expression.type === 'AwaitExpression'
    ? [statement.expression]
    : [];
}
