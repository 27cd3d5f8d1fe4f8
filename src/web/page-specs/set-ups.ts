import type { Runnable, Suite } from '../../core/steps/mocha.js';

const AROUND_A_FILE = ['_beforeAll', '_afterAll'] as const;

type Start = () => unknown;

/**
 * A module runs once, however many files import it. But each file starts on a fresh page, so each gets the top-level
 * `before` and `after` hooks that its imports have made.
 */
export class SetUps {
  /** The suite of the file that is loading. */
  file: Suite | undefined;
  /** For each module that is running, the hooks that it and its imports have. */
  readonly #running = new Set<Array<Set<Runnable>>>();

  /** Wraps the function that runs a module at its first call, and only gives its exports later. */
  readonly watch = (start: Start): Start => {
    let hooks: Array<Set<Runnable>> | undefined;
    return () => {
      const { file } = this;
      if (hooks && file) this.#add(file, hooks);
      if (hooks || !file) return start();
      const own = AROUND_A_FILE.map(() => new Set<Runnable>());
      const counts = AROUND_A_FILE.map((name) => file[name].length);
      const end = (): void => {
        this.#running.delete(own);
        for (const [index, name] of AROUND_A_FILE.entries())
          for (const hook of file[name].slice(counts[index])) own[index]?.add(hook);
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

  #add(file: Suite, hooks: Array<Set<Runnable>>): void {
    for (const [index, name] of AROUND_A_FILE.entries()) {
      for (const hook of hooks[index] ?? []) {
        if (!file[name].includes(hook)) file[name].push(hook);
        for (const importer of this.#running) importer[index]?.add(hook);
      }
    }
  }
}
