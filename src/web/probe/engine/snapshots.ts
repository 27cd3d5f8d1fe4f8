import { type Change, type Snapshot, SNAPSHOT_KEY, type SnapshotNode } from '../../../core/protocol/index.js';
import type { Journal } from '../ledger/journal.js';
import { documentOf } from '../platform/windows.js';
import { changeOf, type Edit } from '../work/edit.js';

type Serialize = (page: Document, onNode: (node: Node, written: SnapshotNode) => void) => SnapshotNode | null;

// A test may stub it.
const { stringify } = JSON;

/** Copies of the page for the timeline. One is made only if the page may have changed since the last. */
export class Snapshots {
  isStale = true;
  readonly #name = crypto.getRandomValues(new Uint32Array(2)).join();
  #count = 0;

  constructor(
    private readonly journal: Journal,
    private readonly edits: WeakMap<Node, Edit>,
    private readonly view: () => Window,
  ) {}

  /** Gives the key of a snapshot of the page as it is. */
  take(): string | undefined {
    const serialize = Reflect.get(window, Symbol.for(SNAPSHOT_KEY)) as Serialize | undefined;
    const page = documentOf(this.view());
    if (!serialize || !page) return undefined;
    if (this.isStale) this.journal.add('snapshots', [`${this.#name} ${++this.#count}`, this.#copy(serialize, page)]);
    this.isStale = false;
    return `${this.#name} ${this.#count}`;
  }

  #copy(serialize: Serialize, page: Document): string {
    const changes: Change[] = [];
    const numbers = new Map<unknown, number>();
    const written: Array<[SnapshotNode, Edit]> = [];
    const root = serialize(page, (node, copy) => {
      const edit = this.edits.get(node);
      if (edit) written.push([copy, edit]);
    });
    // In the order in which they were made, so that a higher number is a later change.
    for (const [copy, edit] of written.toSorted(([, one], [, other]) => one.order - other.order)) {
      const key = edit.site ?? edit.trail;
      if (!numbers.has(key)) numbers.set(key, changes.push(changeOf(edit)) - 1);
      copy.change = numbers.get(key) as number;
    }
    const { innerWidth: width, innerHeight: height, scrollX: left, scrollY: top } = page.defaultView as Window;
    return stringify({
      url: page.URL,
      width,
      height,
      scroll: { left, top },
      root: root as SnapshotNode,
      changes,
    } satisfies Snapshot);
  }
}
