/** Shows a snapshot as a page, in a frame that runs no scripts. */
import { createCache, createMirror, rebuild } from 'rrweb-snapshot';
import { describeChange } from '../../core/explain/failures.js';
import type { Action, Snapshot, SnapshotNode } from '../../core/protocol/index.js';
import { describeElement } from '../../core/text/inspect.js';
import { readSnapshot } from './data.js';
import { element } from './element.js';

const HINT = 'Click an element to see what last changed it.';

export async function showPage(into: HTMLElement, name: string | undefined, point?: Action['point']): Promise<void> {
  const token = (into.dataset.shown = String(Math.random()));
  const snapshot = await readSnapshot(name);
  if (into.dataset.shown !== token) return;
  if (!snapshot)
    return into.replaceChildren(element('p', { className: 'quiet' }, 'No snapshot of the page was kept here.'));
  const { url, width, height, scroll } = snapshot;
  const frame = element('iframe', { title: 'The page', width: String(width), height: String(height) });
  const stage = element('div', { className: 'stage' }, frame);
  const screen = element('div', { className: 'screen' }, stage);
  const about = element('p', { className: 'change quiet', role: 'status' }, HINT);
  if (point) {
    const mark = stage.appendChild(element('span', { className: 'point', title: 'The pointer' }));
    Object.assign(mark.style, { left: `${point.x}px`, top: `${point.y}px` });
  }
  screen.style.cssText = `aspect-ratio: ${width} / ${height}; max-width: min(${width}px, calc(58vh * ${width / height}))`;
  new ResizeObserver(() => stage.style.setProperty('scale', String(screen.clientWidth / width))).observe(screen);
  await fill(frame, snapshot.root, snapshot, about, () =>
    into.replaceChildren(element('p', { className: 'address' }, url), screen, about),
  );
  frame.contentWindow?.scrollTo({ ...scroll, behavior: 'instant' });
}

/** `insert` puts the frame into its page. */
async function fill(
  frame: HTMLIFrameElement,
  root: SnapshotNode,
  snapshot: Snapshot,
  about: HTMLElement,
  insert: () => void,
): Promise<void> {
  frame.setAttribute('sandbox', 'allow-same-origin');
  // Firefox replaces a new frame's first document.
  await new Promise((resolve) => {
    frame.addEventListener('load', resolve, { once: true });
    insert();
  });
  const page = frame.contentDocument;
  if (!page) return;
  const mirror = createMirror();
  const copyOf = (node: Node): SnapshotNode | undefined => (mirror.getMeta(node) as SnapshotNode | null) ?? undefined;
  const built: Element[] = [];
  const onVisit = (node: Node): unknown => node.nodeType === Node.ELEMENT_NODE && built.push(node as Element);
  // The library cannot tell that this frame, which it has not made, has the sandbox.
  rebuild(root as never, {
    doc: page,
    mirror,
    cache: createCache(),
    hackCss: false,
    onVisit,
    UNSAFE_allowUnprotectedRebuild: true,
  });
  const sheets = built.filter(({ localName }) => localName === 'link');
  await Promise.all(
    sheets.map(
      (link) =>
        new Promise((resolve) => {
          for (const type of ['load', 'error']) link.addEventListener(type, resolve);
          // One that is for another medium, or disabled, may never say.
          AbortSignal.timeout(500).addEventListener('abort', resolve);
        }),
    ),
  );
  for (const node of built) {
    const { attributes = {}, content } = copyOf(node) ?? {};
    if (attributes.rr_scrollTop || attributes.rr_scrollLeft)
      node.scrollTo({
        left: Number(attributes.rr_scrollLeft ?? 0),
        top: Number(attributes.rr_scrollTop ?? 0),
        behavior: 'instant',
      });
    if (attributes.rr_open_mode === 'modal' && node.isConnected) showModal(node as HTMLDialogElement);
    if (!content) continue;
    const inner = node.cloneNode() as HTMLIFrameElement;
    void fill(inner, content, snapshot, about, () => node.replaceWith(inner));
  }
  for (const animation of page.getAnimations())
    if (animation.effect?.getComputedTiming().endTime !== Infinity) animation.finish();
  let marked: Animation | undefined;
  page.addEventListener(
    'click',
    (event) => {
      event.preventDefault();
      const path = event.composedPath().filter((node) => (node as Node).nodeType === Node.ELEMENT_NODE) as Element[];
      const [chosen] = path;
      if (!chosen) return;
      const numberOf = (node: Element): number => copyOf(node)?.change ?? -1;
      const own = [chosen, ...chosen.querySelectorAll('*')].reduce((most, node) => Math.max(most, numberOf(node)), -1);
      const around = path.find((node) => numberOf(node) >= 0);
      const change = snapshot.changes[own >= 0 || !around ? own : numberOf(around)];
      const where = own < 0 && around ? `, in ${describeElement(around)}` : '';
      about.className = 'change';
      about.textContent = `${describeElement(chosen)}${where}: ${change ? describeChange(change).replaceAll(new URL(snapshot.url).origin, '') : 'unchanged since the page loaded'}`;
      marked?.cancel();
      marked = chosen.animate({ outline: ['3px solid #3b7de0', '3px solid #3b7de0'] }, { fill: 'forwards' });
    },
    true,
  );
}

function showModal(dialog: HTMLDialogElement): void {
  dialog.open = false;
  dialog.showModal();
}
