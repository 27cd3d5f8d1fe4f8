import { type Ending, FIELDS, type Fields, type ListName, LISTS, type TreeChange } from '../../core/protocol/index.js';
import { isTeardown } from '../../core/steps/teardown.js';
import { pack, packError } from '../../core/protocol/values.js';
import { HOOKS, type Runnable, type Suite } from '../../core/steps/mocha.js';

type Part = (Suite | Runnable) & Fields;

/** A part of the tree as Node knows it. */
interface Known {
  id: number;
  part: Part;
  fields: Fields;
  parent?: Suite | undefined;
  lists: Partial<Record<ListName, Known[]>>;
  extras: Map<string, string>;
}

/** Besides those that begin with an underscore. */
const MOCHAS_OWN = new Set(
  `allowUncaught async asyncOnly body callback ctx delayed duration err file fn id originalTitle parent pending root
  speed state suites sync tests timedOut timer title type`.split(/\s+/),
);

// A test may stub it.
const { stringify } = JSON;

/** Numbers the suites, hooks and tests, and finds what has changed in them since Node was last told. */
export class Tree {
  readonly #parts: Part[] = [];
  readonly #known = new Map<Part, Known>();
  readonly #changes = new Map<number, TreeChange>();

  idOf(part: Part): number {
    return (this.#known.get(part) ?? this.#add(part)).id;
  }

  suite(id: number): Suite {
    return this.#parts[id] as Suite;
  }

  /** As in Mocha, each retry of a test is a copy of it. */
  step(id: number, retry = 0): Runnable {
    const runnable = this.#parts[id] as Runnable;
    if (runnable.currentRetry() >= retry) return runnable;
    const copy = runnable.clone();
    copy.currentRetry(retry);
    this.#parts[id] = copy;
    this.#known.set(copy, Object.assign(this.#known.get(runnable) as Known, { part: copy, extras: new Map() }));
    const siblings = runnable.parent?.tests ?? [];
    if (siblings.includes(runnable)) siblings[siblings.indexOf(runnable)] = copy;
    return copy;
  }

  /** Sets what Node knows already. */
  adopt(part: Part, fields: Fields): void {
    Object.assign(part, fields);
    Object.assign((this.#known.get(part) as Known).fields, fields);
  }

  end({ id, state, pending }: Ending): Runnable {
    const test = this.step(id);
    this.adopt(test, { state, pending });
    return test;
  }

  failLate(runnable: Runnable, error: unknown): void {
    this.#changeOf(this.idOf(runnable)).error ??= packError(error);
  }

  /** Looks at all of `suite` that has yet to run. */
  compare(suite: Suite): void {
    this.#compareOwn(suite);
    for (const test of suite.tests) this.#compareFields(test);
    for (const child of suite.suites) this.compare(child);
  }

  /**
   * Looks only as far as the next test that will run, since Mocha reads no more before its next step. That keeps a step's
   * cost the same in a file of any size. `from` is the test that is under way, or else the hook.
   */
  compareAhead(from: Runnable): void {
    const chain: Suite[] = [];
    for (let suite = from.parent; suite; suite = suite.parent) chain.push(suite);
    for (const suite of chain) this.#compareOwn(suite);
    const [own] = chain;
    if (!own || (!isTeardown(from) && this.#reachesTest(own, own.tests.indexOf(from) + 1, 0))) return;
    for (const suite of chain) {
      const { parent } = suite;
      if (parent && this.#reachesTest(parent, Infinity, parent.suites.indexOf(suite) + 1)) return;
    }
  }

  #reachesTest({ tests, suites }: Suite, firstTest: number, firstSuite: number): boolean {
    for (let index = firstTest; index < tests.length; index++) {
      const test = tests[index] as Runnable;
      this.#compareFields(test);
      if (!test.isPending?.()) return true;
    }
    for (let index = firstSuite; index < suites.length; index++) {
      const suite = suites[index] as Suite;
      this.#compareOwn(suite);
      if (this.#reachesTest(suite, 0, 0)) return true;
    }
    return false;
  }

  #compareOwn(suite: Suite): void {
    this.#compareFields(suite);
    this.#compareLists(suite);
    for (const name of HOOKS) for (const hook of suite[`_${name}`]) this.#compareFields(hook);
  }

  /** Also looks for properties that a spec has added, which is too slow for the whole tree. */
  compareClosely(part: Part): void {
    const { id, extras } = this.#known.get(part) ?? this.#add(part);
    this.#compareFields(part);
    for (const name of Object.keys(part)) {
      if (name[0] === '_' || MOCHAS_OWN.has(name) || typeof Reflect.get(part, name) === 'function') continue;
      const value = pack(Reflect.get(part, name));
      const text = stringify(value);
      if (extras.get(name) !== text) (this.#changeOf(id).extras ??= {})[name] = value;
      extras.set(name, text);
    }
  }

  takeChanges(): TreeChange[] {
    const changes = [...this.#changes.values()];
    this.#changes.clear();
    return changes;
  }

  #add(part: Part): Known {
    const known: Known = { id: this.#parts.push(part) - 1, part, fields: {}, lists: {}, extras: new Map() };
    this.#known.set(part, known);
    const isSuite = 'suites' in part;
    this.#changeOf(known.id).created = isSuite
      ? { type: 'suite' }
      : { type: part.type ?? 'test', body: part.fn ? part.body : undefined };
    this.compareClosely(part);
    if (isSuite) this.#compareLists(part);
    return known;
  }

  #compareFields(part: Part): void {
    const known = this.#known.get(part) ?? this.#add(part);
    if (isSame(known)) return;
    if (known.parent !== part.parent && part.parent) {
      known.parent = part.parent;
      this.#changeOf(known.id).parent = this.idOf(part.parent);
    }
    for (const name of FIELDS) {
      if (known.fields[name] === part[name]) continue;
      known.fields[name] = part[name];
      (this.#changeOf(known.id).fields ??= {})[name] = part[name];
    }
  }

  #compareLists(suite: Suite): void {
    const { id, lists } = this.#known.get(suite) as Known;
    for (const name of LISTS) {
      const [last = [], now] = [lists[name], suite[name] as Part[]];
      if (last.length === now.length && last.every(({ part }, index) => part === now[index])) continue;
      lists[name] = now.map((part) => this.#known.get(part) ?? this.#add(part));
      (this.#changeOf(id).lists ??= {})[name] = lists[name].map((known) => known.id);
    }
  }

  #changeOf(id: number): TreeChange {
    const change = this.#changes.get(id) ?? { id };
    this.#changes.set(id, change);
    return change;
  }
}

/** This runs many times after each step, and is much quicker than a loop over the names. */
function isSame({ part, parent, fields }: Known): boolean {
  const { title, pending, state, file, _timeout, _slow, _retries, _bail } = part;
  return (
    parent === part.parent &&
    title === fields.title &&
    pending === fields.pending &&
    state === fields.state &&
    file === fields.file &&
    _timeout === fields._timeout &&
    _slow === fields._slow &&
    _retries === fields._retries &&
    _bail === fields._bail
  );
}
