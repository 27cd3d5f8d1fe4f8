/**
 * esbuild gives each variable a name that no scope around it has, so `basket` may become `basket2`. A program can see
 * that in the names of its functions and classes, and in their parameters, by which some libraries inject.
 */
import type { SourceMap } from 'node:module';
import type { AnyNode, Class, Identifier, Program } from 'acorn';
import type { Edit } from './edits.js';
import { isKey, sidesOf, walk } from './syntax.js';

type SourceName = (id: Identifier) => string | undefined;

/** The forms of the names that esbuild makes. */
const MADE_UP = /\d$|^_/;

/** The edits that give back the names in the sources. */
export function restoreNames(code: string, program: Program, map: SourceMap): Edit[] {
  const sourceName = sourceNames(code, map);
  const edits: Edit[] = [];
  const accessors = new Set<string>();

  /** `names` maps those in the bundle to those that they get back here. */
  const visit = (root: AnyNode, names: Map<string, string>, around?: AnyNode): void =>
    walk(
      root,
      (node, parent) => {
        if (node.type === 'Identifier') return rename(node, parent, names);
        if (node.type === 'Property' && node.shorthand && changes(node.key, names)) {
          edits.push([node.start, node.start, `${(node.key as Identifier).name}: `]);
          visit(node.value, names);
          return false;
        }
        if (node === root && around) return true;
        edits.push(...nameFunction(node, parent, sourceName));
        const own = declaredBy(node).flatMap((id) => {
          const name = sourceName(id) ?? classNameOf(id, node, parent, sourceName);
          return name ? [[id.name, name] as const] : [];
        });
        if (own.length === 0) return true;
        visit(node, new Map([...names, ...own]), parent);
        return false;
      },
      around,
    );

  const changes = (node: AnyNode, names: Map<string, string>): boolean =>
    node.type === 'Identifier' && names.size > 0 && (names.has(node.name) || [...names.values()].includes(node.name));

  const rename = (id: Identifier, parent: AnyNode | undefined, names: Map<string, string>): void => {
    if (!changes(id, names) || !isVariable(id, parent)) return;
    const name = names.get(id.name);
    // An import under another name is now hidden by the name that came back.
    if (!name) accessors.add(id.name);
    edits.push([id.start, id.end, name?.padEnd(id.name.length) ?? `(__outer_${id.name}())`]);
  };

  visit(program, new Map());
  const start = program.body[0]?.start ?? 0;
  for (const name of accessors) edits.unshift([start, start, `function __outer_${name}() { return ${name}; }`]);
  return edits;
}

/** Gives the name that an identifier has in its source, where that is another. */
function sourceNames(code: string, map: SourceMap): SourceName {
  const starts = [0, ...[...code.matchAll(/\r\n?|[\n\u2028\u2029]/g)].map(({ 0: end, index }) => index + end.length)];
  return ({ name, start }) => {
    if (!MADE_UP.test(name)) return undefined;
    let line = 0;
    for (let step = 2 ** 24; step >= 1; step /= 2) if ((starts[line + step] ?? Infinity) <= start) line += step;
    const column = start - (starts[line] ?? 0);
    const entry: { name?: string; generatedLine?: number; generatedColumn?: number } = map.findEntry(line, column);
    const isExact = entry.generatedLine === line && entry.generatedColumn === column;
    return isExact && entry.name !== name && name.includes(entry.name ?? ' ') ? entry.name : undefined;
  };
}

/** The names that are of use only inside `node`, and that its text or its `name` shows. */
function declaredBy(node: AnyNode): Identifier[] {
  const own = node.type === 'FunctionExpression' || node.type === 'ClassExpression' ? [node.id] : [];
  return [...own, ...('params' in node ? node.params : [])].flatMap((pattern) => (pattern ? bindings(pattern) : []));
}

function bindings(pattern: AnyNode | null): Identifier[] {
  if (pattern?.type === 'Identifier') return [pattern];
  if (pattern?.type === 'ObjectPattern') return pattern.properties.flatMap(bindings);
  if (pattern?.type === 'ArrayPattern') return pattern.elements.flatMap(bindings);
  if (pattern?.type === 'Property') return bindings(pattern.value);
  if (pattern?.type === 'RestElement') return bindings(pattern.argument);
  return pattern?.type === 'AssignmentPattern' ? bindings(pattern.left) : [];
}

function isVariable(id: Identifier, parent: AnyNode | undefined): boolean {
  // A declared function's own name belongs to the scope around it.
  if (!parent) return true;
  const isOwnName = parent.type === 'FunctionDeclaration' && parent.id === id;
  return (
    !isOwnName && !isKey(id, parent) && !('label' in parent && parent.label === id) && parent.type !== 'MetaProperty'
  );
}

/** Sets the `name` of a function or a class whose variable must keep the name that esbuild gave it. */
function nameFunction(node: AnyNode, parent: AnyNode | undefined, sourceName: SourceName): Edit[] {
  if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') {
    const name = node.id && (sourceName(node.id) ?? defaultName(node.id));
    if (!name || !parent || !('body' in parent) || !Array.isArray(parent.body) || namesItself(node)) return [];
    // Code ahead of a function in its block can call it already.
    const at = node.type === 'ClassDeclaration' || parent.type === 'Program' ? node.end : firstStatement(parent.body);
    return [[at, at, ` Object.defineProperty(${node.id?.name}, "name", { value: "${name}" });`]];
  }
  const [target, value] = sidesOf(node);
  const name = target?.type === 'Identifier' && isAnonymous(value) && (sourceName(target) ?? defaultName(target));
  if (!name || !value) return [];
  return [
    [value.start, value.start, `{ ${name}: `],
    [value.end, value.end, ` }.${name}`],
  ];
}

/** A class that names itself becomes `Widget = class _Widget`, of which the map says nothing. */
function classNameOf(
  id: Identifier,
  node: AnyNode,
  parent: AnyNode | undefined,
  sourceName: SourceName,
): string | undefined {
  const [target] = sidesOf(parent);
  if (node.type !== 'ClassExpression' || target?.type !== 'Identifier') return undefined;
  const name = sourceName(target) ?? target.name;
  return id.name.startsWith(`_${name}`) && /^\d*$/.test(id.name.slice(name.length + 1)) ? name : undefined;
}

function defaultName({ name }: Identifier): string | undefined {
  return /._default\d*$/.test(name) ? 'default' : undefined;
}

function isAnonymous(node: AnyNode | null | undefined): boolean {
  return /^(ArrowFunction|Function|Class)Expression$/.test(node?.type ?? '') && !(node as Class).id;
}

function namesItself(node: AnyNode): boolean {
  const members = node.type === 'ClassDeclaration' ? node.body.body : [];
  return members.some((member) => 'key' in member && member.static && Reflect.get(member.key, 'name') === 'name');
}

function firstStatement(body: AnyNode[]): number {
  return (body.find((statement) => !('directive' in statement)) as AnyNode).start;
}
