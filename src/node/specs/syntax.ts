import type { AnyNode, Identifier, Literal, Program } from 'acorn';

/** Parses a module or a script, in plain JavaScript. */
export function parse(code: string): Program {
  const acorn = require('acorn') as typeof import('acorn');
  try {
    return acorn.parse(code, { ecmaVersion: 'latest', sourceType: 'module' });
  } catch {
    return acorn.parse(code, { ecmaVersion: 'latest', allowReturnOutsideFunction: true });
  }
}

/** Visits `node` and all that is in it. A visit that gives false keeps out of its node. */
export function walk(node: AnyNode, visit: (node: AnyNode, parent?: AnyNode) => unknown, parent?: AnyNode): void {
  if (visit(node, parent) === false) return;
  for (const value of Object.values(node))
    for (const child of Array.isArray(value) ? value : [value])
      if (typeof child?.type === 'string') walk(child as AnyNode, visit, node);
}

/** The name in `a.name`, `a["name"]` or `{ name: 1 }`. */
export function keyOf(node: AnyNode | undefined): string | undefined {
  if (node?.type !== 'MemberExpression' && node?.type !== 'Property') return undefined;
  const key = node.type === 'Property' ? node.key : node.property;
  if (key.type === 'Literal') return String(key.value);
  return key.type === 'Identifier' && !node.computed ? key.name : undefined;
}

/** The two sides of an assignment or a declaration. */
export function sidesOf(node: AnyNode | undefined): [target?: AnyNode, value?: AnyNode | null | undefined] {
  if (node?.type === 'VariableDeclarator') return [node.id, node.init];
  return node?.type === 'AssignmentExpression' || node?.type === 'AssignmentPattern' ? [node.left, node.right] : [];
}

/** The properties that `parent` takes from `node`. One is undefined where it takes the whole, or any. */
export function keysNamed(node: AnyNode, parent: AnyNode | undefined): Array<string | undefined> {
  if (parent?.type === 'MemberExpression' && parent.object === node) return [keyOf(parent)];
  const [target, value] = sidesOf(parent);
  return value === node && target?.type === 'ObjectPattern' ? target.properties.map(keyOf) : [undefined];
}

export function keysTaken(node: AnyNode, parent: AnyNode | undefined): string[] | undefined {
  const keys = keysNamed(node, parent);
  return keys.every((key) => key !== undefined) ? keys : undefined;
}

export function isName(node: AnyNode | null | undefined, name: string): boolean {
  return node?.type === 'Identifier' && node.name === name;
}

/** What `require()` or `import()` is given. */
export function specifierOf(node: AnyNode | null | undefined): string | undefined {
  const isRequire = node?.type === 'CallExpression' && isName(node.callee, 'require');
  const given = isRequire ? node.arguments[0] : node?.type === 'ImportExpression' && node.source;
  if (given && given.type === 'TemplateLiteral' && given.expressions.length === 0) return given.quasis[0]?.value.raw;
  return given && given.type === 'Literal' ? String(given.value) : undefined;
}

export function isExports(node: AnyNode): boolean {
  if (node.type === 'MemberExpression') return isName(node.object, 'module') && keyOf(node) === 'exports';
  return isName(node, 'exports');
}

export function isKey(node: AnyNode, parent: AnyNode | undefined): boolean {
  if (!parent || !('computed' in parent) || parent.computed) return false;
  return 'key' in parent ? parent.key === node && !Reflect.get(parent, 'shorthand') : parent.property === node;
}

export function nameOf(node: Identifier | Literal): string {
  return node.type === 'Identifier' ? node.name : String(node.value);
}

export function namesIn(pattern: AnyNode): string[] {
  const names: string[] = [];
  walk(pattern, (node, parent) => (node.type === 'Identifier' && !isKey(node, parent) ? names.push(node.name) : 0));
  return names;
}
