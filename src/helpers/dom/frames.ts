import { ancestorsOf } from './flat-tree.js';

/** Takes a point from the viewport of `frame` to that of the page around it, however the frame is scaled or turned. */
export function frameMatrix(frame: HTMLElement): DOMMatrix {
  const turns = ancestorsOf(frame).reduce((inner, element) => transformOf(element).multiply(inner), new DOMMatrix());
  const { offsetWidth: width, offsetHeight: height, clientLeft, clientTop } = frame;
  const { paddingLeft, paddingTop } = getComputedStyle(frame);
  const box = frame.getBoundingClientRect();
  // What no transform explains, such as `zoom`.
  const zoom = box.width / (Math.abs(turns.a) * width + Math.abs(turns.c) * height) || 1;
  return new DOMMatrix()
    .translate(box.left + box.width / 2, box.top + box.height / 2)
    .multiply(new DOMMatrix([turns.a, turns.b, turns.c, turns.d, 0, 0]))
    .scale(zoom)
    .translate(
      clientLeft + Number.parseFloat(paddingLeft) - width / 2,
      clientTop + Number.parseFloat(paddingTop) - height / 2,
    );
}

function transformOf(element: Element): DOMMatrix {
  const { transform, rotate, scale } = getComputedStyle(element);
  const angle = Number(/^(\S+)deg$/.exec(rotate)?.[1] ?? 0);
  const [x = 1, y = x] = scale && scale !== 'none' ? scale.split(' ').map(Number) : [];
  return new DOMMatrix().rotate(angle).scale(x, y).multiply(new DOMMatrix(transform));
}

/** The element at a point, through shadow roots and frames, and that point in its own window. */
export function elementAt(
  tree: Document | ShadowRoot,
  clientX: number,
  clientY: number,
): { element: Element; clientX: number; clientY: number } | undefined {
  const element = tree.elementFromPoint(clientX, clientY) as HTMLIFrameElement | null;
  if (!element) return undefined;
  const here = { element, clientX, clientY };
  if (element.shadowRoot && element.shadowRoot !== tree && element.getRootNode() === tree)
    return elementAt(element.shadowRoot, clientX, clientY) ?? here;
  if (!element.contentDocument) return here;
  const { x, y } = frameMatrix(element).inverse().transformPoint({ x: clientX, y: clientY });
  return elementAt(element.contentDocument, x, y);
}
