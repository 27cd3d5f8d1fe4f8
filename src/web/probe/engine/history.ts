import type { Action, Scene } from '../../../core/protocol/index.js';
import { describeElement } from '../../../core/text/inspect.js';
import type { Journal } from '../ledger/journal.js';
import type { Ledger } from '../ledger/ledger.js';
import type { Clock } from '../platform/clock.js';
import { documentsIn } from '../platform/windows.js';
import { changeOf, type Edit } from '../work/edit.js';
import { messagesOn } from './page-messages.js';
import { Snapshots } from './snapshots.js';

const MAX_READS = 3;
const MAX_RECENT = 30;
/** How much of an element is searched for its last change. */
const MAX_DESCENDANTS = 5000;

/** The actions on the page, and what last changed each element: what a failure and the timeline tell. */
export class History {
  readonly edits = new WeakMap<Node, Edit>();
  readonly snapshots: Snapshots | undefined;
  /** Whether a helper's action is under way, so that its events are no actions of their own. */
  isActing = false;
  /** Set in a runner page, which may keep the app in a frame of its own making. */
  appFrame: (() => Window | null | undefined) | undefined;
  readonly #insertions = new WeakMap<Element, Edit>();
  #order = 0;
  #stepStart = { order: 0, pages: [] as Document[] };
  #recent: Array<{ element: Element; edit: Edit; isRemoval: boolean }> = [];
  readonly #reads = new Map<string, ArrayLike<Element>>();
  readonly #passwords = new Map<Element, string>();

  constructor(
    private readonly ledger: Ledger,
    private readonly journal: Journal,
    private readonly clock: Clock,
    private readonly view: () => Window,
    timeline: boolean,
  ) {
    this.snapshots = timeline ? new Snapshots(journal, this.edits, view) : undefined;
    journal.onTake = (): void => {
      for (const secret of this.#passwords.values()) journal.add('secrets', secret);
      this.#passwords.clear();
    };
  }

  /** What a step starts from now on is this action's doing. */
  act(label: string, point?: Action['point'], follows?: string[]): void {
    // A helper has laid the page out already. Ahead of any other action, the app could tell that we did.
    if (this.isActing) this.noteMessages();
    this.ledger.action = [{ text: label }];
    this.journal.add('actions', {
      label,
      point,
      follows,
      at: this.clock.date(this.clock.real()),
      before: this.snapshots?.take(),
    });
  }

  /** The causes that have put `element` into the page. */
  bringersOf(element: Element | null | undefined): string[] {
    if (!element) return [];
    const own = this.#insertions.get(element)?.trail.map(({ text }) => text) ?? [];
    return [...own, ...this.bringersOf(element.parentElement)];
  }

  /** A load of the app's page is listed among the actions, though a step may not have asked for it. */
  noteLoad(page: Document): void {
    if (page === this.#pages()[0])
      this.journal.add('actions', { label: `load ${page.URL}`, at: this.clock.date(this.clock.real()) });
  }

  /** Keeps the messages that this step has brought, since an action or a navigation may take them away. */
  noteMessages(only?: Document): void {
    const start = this.#stepStart;
    const pages = this.#pages().filter((page) => !only || page === only);
    for (const { text, order, page } of this.#messages(pages))
      if (order > start.order || !start.pages.includes(page)) this.journal.note('messages', text);
  }

  notePassword(field: Element, value: string): void {
    if (value && this.#passwords.size < MAX_RECENT) this.#passwords.set(field, value);
  }

  noteRead(target: string, matches: ArrayLike<Element>): void {
    this.#reads.delete(target);
    this.#reads.set(target, matches);
    const [oldest = ''] = this.#reads.keys();
    if (this.#reads.size > MAX_READS) this.#reads.delete(oldest);
  }

  /** The step has only looked `target` up to act on it. */
  forgetRead(target: string): void {
    this.#reads.delete(target);
  }

  beginStep(): void {
    this.#stepStart = { order: this.#order, pages: this.#pages() };
    this.#reads.clear();
    this.ledger.action = [];
    this.isActing = false;
  }

  noteEdit(element: Element, edit: Omit<Edit, 'order'>, isRemoval = false): void {
    const whole = { ...edit, order: ++this.#order };
    if (edit.isInsertion) this.#insertions.set(element, whole);
    if (!isRemoval) this.edits.set(element, whole);
    if (edit.isInsertion || this.#recent.at(-1)?.element === element) return;
    if (this.#recent.push({ element, edit: whole, isRemoval }) > 2 * MAX_RECENT)
      this.#recent = this.#recent.slice(MAX_RECENT);
  }

  /** `selectors` are those that a driver has read. */
  describe(selectors: string[] = []): Scene | undefined {
    const pages = this.#pages();
    const [page] = pages;
    if (!page) return undefined;
    for (const selector of selectors) this.noteRead(selector, attempt(() => page.querySelectorAll(selector)) ?? []);
    const reads = [...this.#reads].map(([target, matches]) => {
      const elements = Array.from(matches).slice(0, MAX_RECENT);
      const edit =
        elements.length > 0 ? latestOf(elements.flatMap((one) => this.#editsOf(one))) : this.#removalOf(target);
      return { target, isMissing: elements.length === 0, change: edit && changeOf(edit) };
    });
    const messages = this.#messages(pages).toSorted((one, other) => other.order - one.order);
    return {
      url: page.URL,
      reads,
      latest: reads.some(({ change }) => change) ? [] : this.#latest(pages),
      messages: messages.map(({ text }) => text),
    };
  }

  /** The app's page, and then its frames. */
  #pages(): Document[] {
    const framed = this.appFrame?.();
    const pages = framed ? documentsIn(framed) : [];
    return pages.length > 0 ? pages : documentsIn(this.view());
  }

  #messages(pages: Document[]): Array<{ text: string; order: number; page: Document }> {
    return pages.flatMap((page) =>
      messagesOn(page).map(({ element, text }) => ({
        text,
        page,
        order: latestOf(this.#editsOf(element))?.order ?? 0,
      })),
    );
  }

  #editsOf(element: Element): Array<Edit | undefined> {
    const inner = Array.prototype.slice.call(element.getElementsByTagName('*'), 0, MAX_DESCENDANTS) as Element[];
    const edits = [element, ...inner].map((one) => this.edits.get(one));
    // What happens around an element changes it only if it brings it, or hides it.
    const isHidden = element.getClientRects().length === 0;
    for (let outer = element.parentElement; outer; outer = outer.parentElement) {
      edits.push(this.#insertions.get(outer));
      if (isHidden && outer.getClientRects().length === 0) edits.push(this.edits.get(outer));
    }
    return edits;
  }

  #removalOf(selector: string): Edit | undefined {
    const had = (element: Element): unknown =>
      attempt(() => element.matches(selector) || element.querySelector(selector));
    return this.#recent.findLast(({ element, isRemoval }) => isRemoval && had(element))?.edit;
  }

  /** One for each of the last two causes. */
  #latest(pages: Document[]): Scene['latest'] {
    const byCause = new Map<unknown, Scene['latest'][number]>();
    for (const { element, edit, isRemoval } of this.#recent.toReversed())
      if (
        !isRemoval &&
        pages.includes(element.ownerDocument) &&
        element.localName !== 'head' &&
        !byCause.has(edit.trail)
      )
        byCause.set(edit.trail, { target: describeElement(element), change: changeOf(edit) });
    return [...byCause.values()].slice(0, 2).toReversed();
  }
}

function latestOf(edits: Array<Edit | undefined>): Edit | undefined {
  return edits.reduce((latest, edit) => ((edit?.order ?? 0) > (latest?.order ?? 0) ? edit : latest), undefined);
}

/** A selector may be one that only jQuery or a driver knows. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}
