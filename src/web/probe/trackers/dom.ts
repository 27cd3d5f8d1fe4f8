import { describeElement } from '../../../core/text/inspect.js';
import { REPORT } from '../platform/report.js';
import { afterMethod } from '../platform/wrap.js';
import type { Scope } from '../engine/scope.js';
import type { Work } from '../work/work.js';

/** The last change to an element, and the work that made it. */
export interface Mark {
  work: Work | undefined;
  at: number;
}

const OPTIONS = { subtree: true, childList: true, attributes: true, characterDataOldValue: true };
/** Of one action's changes, this many are kept. */
const MAX_KEPT = 1000;
// A test may spy on it.
const { hasAttribute } = Element.prototype;
const watchers = new WeakMap<Scope, Dom>();

export function domOf(scope: Scope): Dom {
  const dom = watchers.get(scope) ?? new Dom(scope);
  watchers.set(scope, dom);
  return dom;
}

/** Watches a window's document and shadow roots, for the trackers that need to. It looks only at what changed. */
class Dom {
  readonly marks = new WeakMap<Node, Mark>();
  readonly #roots = new Set<WeakRef<ShadowRoot>>();
  readonly #known = new WeakSet<ShadowRoot>();
  readonly #onRoot: Array<(root: ShadowRoot) => void> = [];
  /** Hears each change, with the work that has made it. */
  onChange: ((record: MutationRecord, work: Work | undefined) => void) | undefined;
  /** Hears each change that a ticker makes. */
  onTick: ((record: MutationRecord, work: Work) => void) | undefined;
  /** Hears of each element that is inserted with `autofocus`. */
  onAutofocus: ((element: Element) => void) | undefined;
  readonly #handlers = new Map<string, Array<(element: never, attribute?: string) => void>>();
  readonly #observer = new MutationObserver((records) => this.#see(records));
  #selector = '';
  #kept = { since: -Infinity, records: [] as MutationRecord[] };

  constructor(private readonly scope: Scope) {
    scope.onDocument(() => this.#observer.observe(document, OPTIONS));
    scope.onSweep(() => this.#see(this.#observer.takeRecords()));
    afterMethod(Element.prototype, 'attachShadow', (_host, _args, root) => this.#addRoot(root));
    // The parser attaches declarative roots without a call.
    scope.on('document', 'DOMContentLoaded', () => this.#findRoots(document));
  }

  /** Calls `handler` when such an element is inserted, or one of its attributes changes. */
  onElement<Name extends keyof HTMLElementTagNameMap>(
    name: Name,
    handler: (element: HTMLElementTagNameMap[Name], attribute?: string) => void,
  ): void {
    this.#handlers.set(name, [...(this.#handlers.get(name) ?? []), handler]);
    this.#selector = [...this.#handlers.keys(), '[autofocus]'].join();
  }

  /** Listens on the document and in every shadow root, for events that do not leave their tree. */
  listen<E extends Event>(types: string, listener: (event: E) => void): void {
    this.scope.on('document', types, listener);
    this.#onRoot.push((root) => this.scope.listen(root, types, listener));
  }

  /** The changes to texts that the last action has made, or work that it started. */
  get ofLastAction(): MutationRecord[] {
    return this.#kept.since === this.scope.engine.observer.actedAfter ? this.#kept.records : [];
  }

  trees(): Array<Document | ShadowRoot> {
    const trees: Array<Document | ShadowRoot> = [document];
    for (const reference of this.#roots) {
      const root = reference.deref();
      if (!root) this.#roots.delete(reference);
      else if (root.isConnected) trees.push(root);
    }
    return trees;
  }

  #addRoot(root: ShadowRoot): void {
    if (this.#known.has(root)) return;
    this.#known.add(root);
    this.#roots.add(new WeakRef(root));
    this.#observer.observe(root, OPTIONS);
    for (const callback of this.#onRoot) callback(root);
  }

  #findRoots(tree: Document | ShadowRoot): void {
    const walker = document.createTreeWalker(tree, NodeFilter.SHOW_ELEMENT);
    while (walker.nextNode()) {
      const root = (walker.currentNode as Element).shadowRoot;
      if (!root) continue;
      this.#addRoot(root);
      this.#findRoots(root);
    }
  }

  #see(records: MutationRecord[]): void {
    if (records.length === 0) return;
    const { ledger, engine, hasTests } = this.scope;
    const { current, sure } = ledger.causes;
    const mark = {
      work: typeof current === 'object' && (sure || !current.skipped) ? current : undefined,
      at: engine.clock.now(),
    };
    const { actedAfter } = engine.observer;
    if (this.#kept.since !== actedAfter) this.#kept = { since: actedAfter, records: [] };
    const isOlder = mark.work !== undefined && mark.work.rootStart < actedAfter;
    const kept = isOlder || ledger.flags.isLoading ? undefined : this.#kept.records;
    let changed: Element | undefined;
    for (const record of records) {
      const { target, type } = record;
      if (hasTests && isReport(target)) continue;
      changed ??= elementOf(target) ?? (target as ShadowRoot).host ?? document.documentElement;
      if (kept && type !== 'attributes' && kept.length < MAX_KEPT) kept.push(record);
      this.onChange?.(record, mark.work);
      if (mark.work?.ticker) this.onTick?.(record, mark.work);
      if (type === 'attributes') {
        this.marks.set(target, mark);
        this.#handle(target as Element, record.attributeName ?? '');
      } else if (type === 'childList') {
        const added = record.addedNodes;
        for (let index = 0; index < added.length; index++) this.#added(added[index] as Node, mark);
      }
    }
    if (!changed) return;
    ledger.markDirty();
    engine.pageChanged();
    // The self-audit: no step, work or event accounts for this change.
    if (
      !current &&
      !window.event &&
      !engine.settling &&
      ledger.pending.size === 0 &&
      !(hasTests && ledger.flags.inStep)
    ) {
      engine.journal.note('unseen', describeElement(changed));
    }
  }

  #added(node: Node, mark: Mark): void {
    if (!isElement(node)) return;
    this.marks.set(node, mark);
    this.#handle(node);
    // While the parser runs, each descendant has a record of its own.
    if (!node.firstElementChild || document.readyState === 'loading') return;
    for (const element of node.querySelectorAll(this.#selector)) this.#handle(element);
  }

  #handle(element: Element, attribute?: string): void {
    const handlers = this.#handlers.get(element.localName);
    if (handlers) for (const handler of handlers) handler(element as never, attribute);
    if (attribute === undefined && this.onAutofocus && hasAttribute.call(element, 'autofocus'))
      this.onAutofocus(element);
  }
}

export function isReport(node: Node): boolean {
  return Boolean(elementOf(node)?.closest(REPORT));
}

export function elementOf(node: Node): Element | undefined {
  return isElement(node) ? node : (node.parentElement ?? undefined);
}

function isElement(node: Node): node is Element {
  return node.nodeType === 1;
}

/** Calls `callback` once a lazily loaded element is in view, where the browser starts to load it. */
export function whenVisible(element: Element, callback: () => void): void {
  callbacks.set(element, callback);
  visibility ??= new NativeObserver((entries, observer) => {
    for (const { target, isIntersecting } of entries) {
      if (!isIntersecting) continue;
      observer.unobserve(target);
      callbacks.get(target)?.();
    }
  });
  visibility.observe(element);
}

const NativeObserver = IntersectionObserver;
const callbacks = new WeakMap<Element, () => void>();
let visibility: IntersectionObserver | undefined;
