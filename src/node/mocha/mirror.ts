import { type ListName, LISTS, type TreeChange } from '../../core/protocol/index.js';
import { unpack } from '../../core/protocol/values.js';
import type { MochaClass, Runnable, Suite } from '../../core/steps/mocha.js';
import { unpackError } from '../report/errors.js';

type Part = Suite | Runnable;

/** Keyed by a step, and by its function, which a retry's copy of the test shares until Mocha drops it. */
const ids = new WeakMap<object, number>();

/** The page's number for a step that runs there. */
export function pageIdOf(runnable: Runnable | undefined): number | undefined {
  return runnable && (ids.get(runnable) ?? ids.get(runnable.fn ?? runnable));
}

/** Real suites, hooks and tests that stand for those in the page, and follow their changes. */
export class Mirror {
  readonly #parts = new Map<number, Part>();
  /** The suites that hold the files. Their place in the tree is Node's. */
  readonly #files = new Map<Part, number>();
  readonly #lists = new WeakMap<Suite, Partial<Record<ListName, number[]>>>();

  constructor(
    private readonly Mocha: MochaClass,
    private readonly locate: (text: string) => string,
  ) {}

  addFile(id: number, suite: Suite): void {
    this.#parts.set(id, suite);
    this.#files.set(suite, id);
  }

  idOfFile(suite: Suite): number {
    return this.#files.get(suite) as number;
  }

  /** Mocha has made `runnable` for a retry, or it is the one that is known already. */
  follow(id: number, runnable: Runnable): void {
    this.#parts.set(id, runnable);
  }

  apply(changes: TreeChange[]): void {
    for (const { id, created } of changes)
      if (created && !this.#files.has(this.#part(id))) this.#parts.set(id, this.#create(id, created));
    for (const change of changes) this.#change(this.#part(change.id), change);
  }

  #part(id: number): Part {
    return this.#parts.get(id) as Part;
  }

  #create(id: number, { type, body }: NonNullable<TreeChange['created']>): Part {
    const { Suite, Hook, Test } = this.Mocha;
    if (type === 'suite') return new Suite('', {});
    const fn = body === undefined ? undefined : Object.assign(() => {}, { toString: () => body });
    const runnable = new (type === 'hook' ? Hook : Test)('', fn);
    ids.set(runnable, id);
    if (fn) ids.set(fn, id);
    return runnable;
  }

  #change(part: Part, { parent, fields, lists, extras = {}, error }: TreeChange): void {
    if (parent !== undefined) {
      part.parent = this.#part(parent) as Suite;
      if ('suites' in part) Object.setPrototypeOf(part.ctx, part.parent.ctx);
      else part.ctx = part.parent.ctx;
    }
    Object.assign(part, fields);
    // Mocha makes a hook's title anew from this each time.
    if (typeof fields?.title === 'string' && 'originalTitle' in part) part.originalTitle = fields.title;
    for (const [name, value] of Object.entries(extras)) Reflect.set(part, name, unpack(value));
    for (const name of LISTS) if (lists?.[name]) this.#changeList(part as Suite, name, lists[name]);
    if (error) part.emit('error', unpackError(error, this.locate));
  }

  /** In place, since Mocha may be going through it. What `.only` has taken out stays out. */
  #changeList(suite: Suite, name: ListName, now: number[]): void {
    const lists = this.#lists.get(suite) ?? {};
    const list: Part[] = suite[name];
    const present = new Set(list.map((part) => ('suites' in part ? part : pageIdOf(part))));
    const gone = new Set(lists[name]?.filter((id) => !present.has(id) && !present.has(this.#part(id) as Suite)));
    this.#lists.set(suite, { ...lists, [name]: now });
    list.length = 0;
    for (const id of now) if (!gone.has(id)) list.push(this.#part(id));
  }
}
