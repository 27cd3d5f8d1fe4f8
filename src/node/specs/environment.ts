import { isName, keysNamed, parse, sidesOf, walk } from './syntax.js';

/** What `process.env` becomes in dependencies, and in the project's own files. Each is as long as the other. */
const THEIRS = '__autowait_env_dep';
const OWN = '__autowait_env_own';

/** Gives the page the variables that the project's own files name, and no others. */
export class Environment {
  readonly #mode = process.env.NODE_ENV || 'development';
  readonly #names = new Set<string>();

  get define(): Record<string, string> {
    return { 'process.env.NODE_ENV': JSON.stringify(this.#mode), 'process.env': THEIRS, 'import.meta.env': THEIRS };
  }

  /** Declares both objects. It is complete once all own code has been seen. */
  get code(): string {
    const named = [...this.#names].filter((name) => Object.hasOwn(process.env, name));
    const theirs = { NODE_ENV: this.#mode };
    const own = { ...Object.fromEntries(named.map((name) => [name, process.env[name]])), ...theirs };
    return `var ${THEIRS} = ${JSON.stringify(theirs)}, ${OWN} = ${JSON.stringify(own)};`;
  }

  /** Takes the bundled code of one of the project's own files. */
  adopt(code: string): string {
    if (!code.includes(THEIRS)) return code;
    const program = parse(code);
    const aliases = [THEIRS];
    walk(program, (node) => {
      const [name, value] = sidesOf(node);
      if (name?.type === 'Identifier' && isName(value, THEIRS)) aliases.push(name.name);
    });
    walk(program, (node, parent) => {
      if (node.type !== 'Identifier' || !aliases.includes(node.name)) return;
      for (const name of keysNamed(node, parent)) if (name) this.#names.add(name);
    });
    return code.replaceAll(THEIRS, OWN);
  }
}
