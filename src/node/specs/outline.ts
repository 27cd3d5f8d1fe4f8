import type { AnyNode, AssignmentExpression, Literal, VariableDeclarator } from 'acorn';
import { isExports, isKey, isName, keyOf, keysTaken, nameOf, namesIn, specifierOf, walk } from './syntax.js';

/** Stands ahead of the name of a global that no scope declares. */
export const FREE = '__autowait_free_';
/** Stand for every export of a module, and for none. */
export const ALL = '*';
export const NONE = '';
/** A spec file imports autowait, for whatever it may be. */
const SOME = '?';

export type Use =
  | { type: 'global'; name: string }
  | { type: 'local'; name: string; keys?: string[] | undefined }
  | { type: 'export'; name: string }
  | { type: 'import'; name: string; from: string };

/**
 * What each part of a module uses, so that a file which takes one function from it is not charged with the others.
 * Inner scopes are not told apart, which can only add uses.
 */
export class Outline {
  readonly specifiers = new Set<string>();
  readonly #everything: Use[] = [];
  readonly #onLoad: Use[] = [];
  readonly #locals = new Map<string, Use[]>();
  readonly #exports = new Map<string, Use[]>();
  /** Names that stand for a whole module. */
  readonly #namespaces = new Map<string, string>();
  /** Modules whose exports are passed on. */
  readonly #passedOn: string[] = [];
  readonly #own = new Set<string>();

  constructor(statements: AnyNode[]) {
    for (const statement of statements) this.#read(statement);
  }

  /** The globals and imports that an importer of `name` comes to use. */
  usesOf(name: string): Use[] {
    const seen = new Set<Use>([...this.#onLoad, { type: 'export', name }]);
    const followed = new Set<string>();
    for (const use of seen) {
      const key = JSON.stringify(use);
      if (!followed.has(key)) for (const next of this.#follow(use)) seen.add(next);
      followed.add(key);
    }
    return [...seen];
  }

  /** The globals and imports that the module uses as a spec file, all of whose code counts. */
  usesAsSpec(): Use[] {
    return [...this.#everything, ...this.#everything.flatMap((use) => this.#follow(use)), ...this.usesOf(ALL)];
  }

  #follow(use: Use): Use[] {
    const { type, name } = use;
    if (type === 'local') {
      const from = this.#namespaces.get(name);
      return from
        ? (use.keys ?? [ALL]).map((key) => ({ type: 'import', name: key, from }))
        : (this.#locals.get(name) ?? []);
    }
    if (type !== 'export' || name === NONE) return [];
    const own = this.#exports.get(name);
    const isWhole = name === ALL || (name === 'default' && !own);
    return [
      ...(isWhole ? [...this.#exports.values()].flat() : (own ?? this.#exports.get(ALL) ?? [])),
      ...(own && !isWhole ? [] : this.#passedOn).map((from): Use => ({ type: 'import', name, from })),
    ];
  }

  #read(node: AnyNode): void {
    if (node.type === 'VariableDeclaration') for (const one of node.declarations) this.#readVariable(one);
    else if (node.type === 'FunctionDeclaration' || node.type === 'ClassDeclaration') this.#define(node.id, node);
    else if (node.type.startsWith('Import') || node.type.startsWith('Export')) this.#readModuleSyntax(node);
    else if (node.type !== 'ExpressionStatement') this.#onLoad.push(...this.#usesIn(node));
    else if (specifierOf(node.expression)) this.#load(specifierOf(node.expression) as string, true);
    else if (node.expression.type === 'AssignmentExpression') this.#readAssignment(node.expression);
    else this.#onLoad.push(...this.#usesIn(node));
  }

  #readModuleSyntax(node: AnyNode): void {
    if (node.type === 'ExportDefaultDeclaration') {
      if (node.declaration.type.endsWith('Declaration')) this.#read(node.declaration);
      return this.#add(this.#exports, 'default', this.#usesIn(node.declaration));
    }
    const from = 'source' in node && node.source ? String((node.source as Literal).value) : undefined;
    if (from) this.#load(from, node.type === 'ImportDeclaration' && node.specifiers.length === 0);
    const useOf = (name: string): Use => (from ? { type: 'import', name, from } : { type: 'local', name });
    if (node.type === 'ImportDeclaration') {
      for (const one of node.specifiers) {
        const name = one.type === 'ImportSpecifier' ? nameOf(one.imported) : 'default';
        if (one.type === 'ImportNamespaceSpecifier') this.#namespaces.set(one.local.name, from as string);
        else this.#add(this.#locals, one.local.name, [useOf(name)]);
      }
    } else if (node.type === 'ExportAllDeclaration') {
      if (node.exported) this.#add(this.#exports, nameOf(node.exported), [useOf(ALL)]);
      else this.#passedOn.push(from as string);
    } else if (node.type === 'ExportNamedDeclaration') {
      for (const { local, exported } of node.specifiers)
        this.#add(this.#exports, nameOf(exported), [useOf(nameOf(local))]);
      const { declaration } = node;
      if (!declaration) return;
      this.#read(declaration);
      const declared = declaration.type === 'VariableDeclaration' ? declaration.declarations : [declaration];
      for (const name of declared.flatMap(({ id }) => namesIn(id))) this.#add(this.#exports, name, [useOf(name)]);
    }
  }

  #readVariable({ id, init }: VariableDeclarator): void {
    const from = init?.type === 'CallExpression' ? specifierOf(init) : undefined;
    if (from) this.#load(from, false);
    if (from && id.type === 'Identifier') this.#namespaces.set(id.name, from);
    else if (from && id.type === 'ObjectPattern') {
      for (const property of id.properties)
        for (const local of namesIn(property))
          this.#add(this.#locals, local, [{ type: 'import', name: keyOf(property) ?? ALL, from }]);
    } else if (init) this.#define(id, init);
  }

  #readAssignment({ left, right }: AssignmentExpression): void {
    let root: AnyNode = left;
    let key: string | undefined;
    for (; root.type === 'MemberExpression' && !isExports(root); root = root.object) key = keyOf(root);
    if (isExports(root) && key) this.#add(this.#exports, key, this.#usesOfValue(right));
    else if (isExports(root)) this.#readExports(right);
    else if (root.type === 'Identifier' && this.#own.has(root.name)) this.#define(root, right);
    else this.#onLoad.push(...this.#usesIn(left), ...this.#usesIn(right));
  }

  #readExports(value: AnyNode): void {
    for (const part of value.type === 'ObjectExpression' ? value.properties : [value]) {
      const from = specifierOf(part.type === 'SpreadElement' ? part.argument : part);
      if (from) this.#load(from, false);
      if (from) this.#passedOn.push(from);
      else this.#add(this.#exports, (part === value ? undefined : keyOf(part)) ?? ALL, this.#usesOfValue(part));
    }
  }

  #define(pattern: AnyNode | null, value: AnyNode): void {
    for (const name of pattern ? namesIn(pattern) : []) {
      if (/^(Function|Class|Object)/.test(value.type)) this.#own.add(name);
      this.#add(this.#locals, name, this.#usesOfValue(value));
    }
  }

  /** What stands outside any function is evaluated as the module loads, whether or not the value is used. */
  #usesOfValue(value: AnyNode): Use[] {
    walk(value, (node) => {
      const from = specifierOf(node);
      if (from) this.#load(from, false);
      if (isName(node, `${FREE}S`)) this.#onLoad.push({ type: 'global', name: 'S' });
      return !/Function|ClassBody/.test(node.type);
    });
    return this.#usesIn(value);
  }

  #usesIn(root: AnyNode): Use[] {
    const uses: Use[] = [];
    walk(root, (node, parent) => {
      const from = specifierOf(node);
      const keys = node.type === 'ImportExpression' ? undefined : keysTaken(node, parent);
      if (from) this.specifiers.add(from);
      if (from) uses.push(...(keys ?? [ALL]).map((name): Use => ({ type: 'import', name, from })));
      else if (isExports(node)) uses.push(...(keys ?? [ALL]).map((name): Use => ({ type: 'export', name })));
      else if (node.type === 'ThisExpression')
        uses.push(...(keys ?? []).map((name): Use => ({ type: 'export', name })));
      else if (node.type === 'Identifier' && node.name.startsWith(FREE))
        uses.push({ type: 'global', name: node.name.slice(FREE.length) });
      else if (node.type === 'Identifier' && !isKey(node, parent)) uses.push({ type: 'local', name: node.name, keys });
    });
    for (const use of uses) this.#everything.push(use);
    return uses;
  }

  /** To import autowait for nothing else is a way to say what kind a file is. */
  #load(from: string, isBare: boolean): void {
    this.specifiers.add(from);
    this.#onLoad.push({ type: 'import', name: isBare && from.startsWith('autowait') ? ALL : NONE, from });
    this.#everything.push({ type: 'import', name: from.startsWith('autowait') ? SOME : NONE, from });
  }

  #add(table: Map<string, Use[]>, name: string, uses: Use[]): void {
    table.set(name, [...(table.get(name) ?? []), ...uses]);
  }
}
