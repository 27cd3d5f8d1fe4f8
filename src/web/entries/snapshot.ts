/** Runs ahead of the probe, when there is to be a timeline. */
import { createMirror, snapshot } from 'rrweb-snapshot';
import { SNAPSHOT_KEY, type SnapshotNode } from '../../core/protocol/index.js';

const ELEMENT = 2;
const TEXT = 3;
/** No class of an app's is to mean anything to the library. */
const NONE = /(?!)/;
let lastId = 0;

function serialize(page: Document, onNode: (node: Node, written: SnapshotNode) => void): SnapshotNode | null {
  const mirror = createMirror();
  const nodes: Node[] = [];
  const root = snapshot(page, {
    mirror,
    blockClass: NONE,
    maskTextClass: NONE,
    maskAllInputs: { password: true },
    // They are fetched once, at the end of the run.
    inlineStylesheet: false,
    slimDOM: { script: true, comment: true },
    onSerialize: (node) => node.nodeType === Node.ELEMENT_NODE && nodes.push(node),
  }) as SnapshotNode | null;
  for (const node of nodes) {
    const written = mirror.getMeta(node) as SnapshotNode | null;
    if (!written) continue;
    const { shadowRoot, localName, currentSrc } = node as HTMLImageElement;
    const inner = localName === 'iframe' && (node as HTMLIFrameElement).contentDocument;
    const content = inner && serialize(inner, onNode);
    if (content) written.content = content;
    if (currentSrc && written.attributes) written.attributes.src = currentSrc;
    if (shadowRoot) addAdopted(shadowRoot, written);
    if (node === page.documentElement) addAdopted(page, written);
    onNode(node, written);
  }
  return root;
}

/** The library leaves these sheets out. */
function addAdopted(tree: Document | ShadowRoot, into: SnapshotNode): void {
  for (const { cssRules } of tree.adoptedStyleSheets) {
    const text = { id: --lastId - 2, type: TEXT, textContent: [...cssRules].map(({ cssText }) => cssText).join('\n') };
    const isShadow = 'host' in tree;
    into.childNodes?.push({
      id: --lastId - 2,
      type: ELEMENT,
      tagName: 'style',
      attributes: {},
      childNodes: [text],
      isShadow,
    });
  }
}

Object.defineProperty(window, Symbol.for(SNAPSHOT_KEY), { value: serialize, configurable: true });
