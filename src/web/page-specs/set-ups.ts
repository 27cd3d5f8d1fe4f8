import type { Runnable, Suite } from '../../core/steps/mocha.js';

const AROUND_A_FILE = ['_beforeAll', '_afterAll'] as const;

type Start = () => unknown;
/** Hooks, each with the list that it belongs in. */
type Hooks = Map<Runnable, (typeof AROUND_A_FILE)[number]>;

/**
 * A module runs once, however many files import it. But each file starts on a fresh page, so each gets the top-level
 * `before` and `after` hooks that its imports have made.
 */
export class SetUps {
  /** The suite of the file that is loading. */
  file: Suite | undefined;
  /** For each module that is running, the hooks that it and its imports have. */
  readonly #running = new Set<Hooks>();

  /** Wraps the function that runs a module at its first call, and only gives its exports later. */
  readonly watch = (start: Start): Start => {
    let hooks: Hooks | undefined;
    return () => {
      const { file } = this;
      if (hooks && file) this.#add(file, hooks);
      if (hooks || !file) return start();
      const own: Hooks = new Map();
      const counts = AROUND_A_FILE.map((name) => file[name].length);
      const end = (): void => {
        this.#running.delete(own);
        for (const [index, name] of AROUND_A_FILE.entries())
          for (const hook of file[name].slice(counts[index])) own.set(hook, name);
      };
      hooks = own;
      this.#running.add(own);
      let result: unknown;
      try {
        result = start();
        return result;
      } finally {
        // The module awaits at its top level.
        if (result instanceof Promise) result.then(end, end);
        else end();
      }
    };
  };

  #add(file: Suite, hooks: Hooks): void {
    for (const [hook, name] of hooks) {
      if (!file[name].includes(hook)) file[name].push(hook);
      for (const importer of this.#running) importer.set(hook, name);
    }
  }
}
