import type { Part } from '../protocol/index.js';
import { hasTests, type Runnable, type Suite } from './mocha.js';

/** The tree of a run, of which some parts can be chosen, again and again. */
export class Parts {
  readonly #whole = new Map<Suite, Pick<Suite, 'suites' | 'tests'>>();

  /** `nameOf` gives a file's path from the project's folder. */
  constructor(
    private readonly root: Suite,
    private readonly nameOf: (file: string | undefined) => string,
  ) {
    const keep = (suite: Suite): void => {
      this.#whole.set(suite, { suites: [...suite.suites], tests: [...suite.tests] });
      suite.suites.forEach(keep);
    };
    keep(root);
  }

  /** Leaves only `parts` in the tree, in that order. With none, it is whole again. */
  choose(parts?: Part[]): void {
    for (const [suite, { suites, tests }] of this.#whole)
      Object.assign(suite, { suites: [...suites], tests: [...tests] });
    if (parts) this.#choose(this.root, parts);
  }

  /** The top-level suites that are left, in the order in which they run. The tests outside any count as one. */
  list(suite = this.root): Array<Part & { tests: Runnable[] }> {
    const own = [...new Set(suite.tests.map(({ file }) => file))].map((file) => ({
      file: this.nameOf(file),
      suite: '',
      tests: suite.tests.filter((test) => test.file === file),
    }));
    const inner = suite.suites
      .filter(hasTests)
      .flatMap((one) =>
        isContainer(one) ? this.list(one) : { file: this.nameOf(one.file), suite: one.title, tests: testsOf(one) },
      );
    return [...own, ...inner];
  }

  #choose(container: Suite, parts: Part[]): void {
    const partsOf = (file: string | undefined, title?: string): Part[] =>
      parts.filter(
        (part) => part.file === this.nameOf(file) && (title === undefined || (part.suite ?? title) === title),
      );
    const placeOf = (suite: Suite): number =>
      suite.file ? parts.indexOf(partsOf(suite.file, isContainer(suite) ? undefined : suite.title)[0] as Part) : 0;
    container.tests = container.tests.filter((test) => partsOf(test.file, '').some((part) => isIn(part, test)));
    container.suites = container.suites
      .filter((suite) => placeOf(suite) >= 0)
      .toSorted((one, other) => placeOf(one) - placeOf(other));
    for (const suite of container.suites)
      if (isContainer(suite)) this.#choose(suite, parts);
      else keepTests(suite, partsOf(suite.file, suite.title));
  }
}

/** A file's own suite, or a browser's. */
function isContainer({ root, file }: Suite): boolean {
  return root || !file;
}

function isIn({ test: title }: Part, test: Runnable): boolean {
  return title === undefined || title === test.fullTitle();
}

function keepTests(suite: Suite, parts: Part[]): void {
  suite.tests = suite.tests.filter((test) => parts.some((part) => isIn(part, test)));
  for (const inner of suite.suites) keepTests(inner, parts);
}

function testsOf(suite: Suite): Runnable[] {
  return [...suite.tests, ...suite.suites.flatMap(testsOf)];
}
