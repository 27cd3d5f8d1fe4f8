import { clock, engine, sleep } from '../harness/context.js';

const MAX_LOAD = 2000;

interface Copy {
  html: string;
  /** By position among all elements. */
  states: Array<(elements: Element[]) => void>;
  frames: Array<[position: number, copy: Copy]>;
  /** Differs when the page does. */
  signature: string;
}

/**
 * The page as it is now. PhantomJS stopped the page for a screenshot, and WebDriver cannot. So if the page has
 * changed by the time of the picture, a copy of it as it was is laid on top.
 */
export class PageCopy {
  readonly #copy = copyOf(document);

  async show(take: () => Promise<unknown>): Promise<void> {
    const isSame = (): boolean => copyOf(document).signature === this.#copy.signature;
    if (isSame()) {
      await take();
      if (isSame()) return;
    }
    const host = document.createElement('div');
    // Out of the probe's sight, and out of reach of the page's styles and selectors.
    const root = engine.untracked.attachShadow.call(host, { mode: 'closed' });
    const frame = document.createElement('iframe');
    frame.sandbox.add('allow-same-origin');
    frame.style.cssText = 'position:fixed;inset:0;width:100%;height:100%;border:0;background:#fff;z-index:2147483647';
    root.append(frame);
    document.documentElement.append(host);
    try {
      await fill(frame, this.#copy);
      await clock.frame();
      await take();
    } finally {
      host.remove();
    }
  }
}

function copyOf(source: Document): Copy {
  // An inert document loads nothing and runs nothing.
  const inert = source.implementation.createHTMLDocument();
  const root = inert.importNode(source.documentElement, true);
  const twins = [root, ...root.querySelectorAll('*')];
  const copy: Copy = { html: '', states: [], frames: [], signature: '' };
  const parts: unknown[] = [];
  [source.documentElement, ...source.documentElement.querySelectorAll('*')].forEach((element, index) => {
    const twin = twins[index] as Element;
    const { scrollTop, scrollLeft, value, checked, localName } = element as HTMLInputElement;
    const isField = /^(input|textarea|select)$/.test(localName) && (element as HTMLInputElement).type !== 'file';
    const inner = (element as HTMLIFrameElement).contentDocument;
    if (localName === 'meta' || localName === 'script') twin.remove();
    if (!scrollTop && !scrollLeft && !isField && !inner && localName !== 'canvas') return;
    const position = copy.states.length;
    twin.setAttribute('data-copy', String(position));
    const state = { scrollTop, scrollLeft, ...(isField && { value, checked }) };
    parts.push(state);
    const picture =
      localName === 'canvas' ? paint(element as HTMLCanvasElement, document.createElement('canvas')) : undefined;
    copy.states.push((elements) => {
      const target = elements[position];
      if (target) Object.assign(target, state);
      if (target && picture) paint(picture, target as HTMLCanvasElement);
    });
    if (!inner?.documentElement) return;
    for (const name of ['src', 'srcdoc']) twin.removeAttribute(name);
    copy.frames.push([position, copyOf(inner)]);
  });
  root.querySelector('head')?.prepend(
    Object.assign(inert.createElement('base'), { href: source.baseURI }),
    Object.assign(inert.createElement('style'), {
      textContent: '*{animation-delay:-99s!important;transition:none!important}',
    }),
  );
  copy.html = (source.compatMode === 'CSS1Compat' ? '<!doctype html>' : '') + root.outerHTML;
  copy.signature = copy.html + JSON.stringify(parts) + copy.frames.map(([, inner]) => inner.signature).join();
  return copy;
}

function paint(from: HTMLCanvasElement, to: HTMLCanvasElement): HTMLCanvasElement {
  const { width, height } = from;
  if (width && height) Object.assign(to, { width, height }).getContext('2d')?.drawImage(from, 0, 0);
  return to;
}

async function fill(frame: HTMLIFrameElement, copy: Copy): Promise<void> {
  frame.srcdoc = copy.html;
  const isLoaded = (): boolean =>
    frame.contentDocument?.URL === 'about:srcdoc' && frame.contentDocument.readyState === 'complete';
  for (const end = clock.real() + MAX_LOAD; !isLoaded() && clock.real() < end;) await sleep(5);
  const elements: Element[] = [];
  for (const element of frame.contentDocument?.querySelectorAll('[data-copy]') ?? [])
    elements[Number(element.getAttribute('data-copy'))] = element;
  await Promise.all(
    copy.frames.map(([position, inner]) => elements[position] && fill(elements[position] as HTMLIFrameElement, inner)),
  );
  for (const restore of copy.states) restore(elements);
}
