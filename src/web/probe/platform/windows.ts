/** What is true of a window, whatever its page has been told. Node loads this too, with the helpers. */

const getter = (name: string): (() => unknown) | undefined => Object.getOwnPropertyDescriptor(globalThis, name)?.get;
const [getParent, getFrame, getOpener] = ['parent', 'frameElement', 'opener'].map(getter);

const [inDocument, inShadow] = [globalThis.Document, globalThis.DocumentFragment].map(
  (type) => type?.prototype.querySelector,
);

/** With the browser's own method: a test may spy on the page's, and we watch it. */
export function hasMatch(tree: Document | ShadowRoot, selector: string): boolean {
  return (tree === document ? inDocument : inShadow)?.call(tree, selector) !== null;
}

/** A window's document, unless it belongs to another origin. */
export function documentOf(target: Window): Document | undefined {
  try {
    return target.document;
  } catch {
    return undefined;
  }
}

/** A window's document, and those of the frames in it that are of its origin. */
export function documentsIn(target: Window): Document[] {
  const page = documentOf(target);
  if (!page) return [];
  const pages = [page];
  // A page may have a global `length` of its own.
  for (let index = 0; target[index]; index++) pages.push(...documentsIn(target[index] as Window));
  return pages;
}

/** The window itself, for a top one. */
export function parentOf(target: Window): Window {
  const parent = getParent && documentOf(target) ? getParent.call(target) : target.parent;
  return (parent as Window | null) ?? target;
}

export function frameOf(target: Window): Element | null {
  if (!documentOf(target)) return null;
  return getFrame ? (getFrame.call(target) as Element | null) : target.frameElement;
}

export function openerOf(target: Window): Window | null {
  return (getOpener ? getOpener.call(target) : target.opener) as Window | null;
}
