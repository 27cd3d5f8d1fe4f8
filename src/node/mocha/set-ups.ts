import { fileURLToPath } from 'node:url';
import { parseStack } from '../../core/explain/stacks.js';
import type { Runnable, Suite } from '../../core/steps/mocha.js';
import { deepStack } from '../../core/text/errors.js';
import type { Classifier } from '../specs/classify.js';

const AROUND_A_FILE = ['beforeAll', 'afterAll'] as const;

/**
 * A module runs once, however many Node specs import it. But each starts on a fresh page, so each gets the top-level
 * `before` and `after` hooks that its imports have made.
 */
export class NodeSetUps {
  readonly #hooks: Array<{ name: (typeof AROUND_A_FILE)[number]; hook: Runnable; module: string }> = [];

  constructor(
    private readonly root: Suite,
    private readonly classifier: Classifier,
  ) {}

  /** Notes which module makes each top-level hook, while `load` runs. */
  async watch(load: () => Promise<void>): Promise<void> {
    const stops = AROUND_A_FILE.map((name) => {
      const note = (hook: Runnable): unknown => this.#hooks.push({ name, hook, module: runningModule() });
      this.root.on(name, note);
      return () => this.root.removeListener(name, note);
    });
    await load().finally(() => stops.forEach((stop) => stop()));
  }

  async addTo(suite: Suite, file: string): Promise<void> {
    const others = this.#hooks.filter(({ hook, module }) => hook.parent !== suite && module !== file);
    const imports = others.length > 0 ? await this.classifier.importsOf(file) : undefined;
    for (const { name, hook, module } of others.toReversed()) if (imports?.has(module)) suite[`_${name}`].unshift(hook);
  }
}

/** The module whose top level is running: the last frame ahead of Node's loader. */
function runningModule(): string {
  const frames = parseStack(deepStack());
  const loader = frames.findIndex(({ url }) => url.startsWith('node:internal/modules'));
  const url = (loader === -1 ? frames.at(-1) : frames[loader - 1])?.url ?? '';
  return url.startsWith('file:') ? fileURLToPath(url) : url;
}
